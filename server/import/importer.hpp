#pragma once

#include <atomic>
#include <chrono>

#include "base/limits.hpp"
#include "server/import/import.hpp"
#include "server/import/uploads.hpp"

namespace burin::imports {

/// The files cannot be used.
class BadImport : public Error {
 public:
  using Error::Error;
};

struct ImportOptions {
  std::filesystem::path program = "/proc/self/exe";  ///< A `burin`.
  std::size_t memory_bytes = limits::import_memory_bytes;
  std::chrono::milliseconds time = limits::import_time;
};

/// Parses uploads in a child process with caps on memory and time, so that no file can crash, stall
/// or swell the server. Any thread may use it.
class Importer {
 public:
  explicit Importer(ImportOptions options) : options_(std::move(options)) {}

  /// Returns the archive that `import_folder` makes. Throws a BadImport that names the cause.
  std::string run(const Upload& upload, ImportKind kind, const ImportSettings& settings) const;
  /// Returns the archive that `import_source` makes, and a note of SourceFiles. It leaves its work
  /// in `scratch`.
  std::pair<std::string, std::string> read_source(const std::filesystem::path& file,
                                                  const std::filesystem::path& scratch) const;
  /// Ends the imports under way, and all later ones.
  void cancel() { is_cancelled_ = true; }

 private:
  std::string run_child_on(const std::filesystem::path& input, const std::filesystem::path& work,
                           ImportKind kind, const ImportSettings& settings) const;

  ImportOptions options_;
  std::atomic<bool> is_cancelled_ = false;
};

/// JSON with the `stage` and the share `done` of the upload's import, or null if it has told none.
std::string import_progress(const Upload& upload);

/// The subcommand that the child is started with. It is not for users.
inline constexpr std::string_view child_command = "import-upload";
/// The child's `main`, given the arguments after that.
int run_import_child(const std::vector<std::string>& arguments);

}  // namespace burin::imports
