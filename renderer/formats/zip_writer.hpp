#pragma once

#include <memory>
#include <ostream>
#include <string>

struct archive;

namespace burin::formats {

/// Writes a ZIP of less than 4 GiB, as some readers of 3MF know no Zip64. Throws an Error beyond.
class ZipWriter {
 public:
  explicit ZipWriter(std::ostream& out);

  /// Starts a file, which `write` adds to. Its path is ASCII.
  void begin(const std::string& path);
  void write(std::string_view bytes);
  void add(const std::string& path, std::string_view bytes);
  void finish();

 private:
  void check(std::ptrdiff_t status) const;

  std::unique_ptr<archive, int (*)(archive*)> zip_;
};

}  // namespace burin::formats
