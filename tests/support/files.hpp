#pragma once

#include <filesystem>
#include <string>

#include "renderer/scene/scene.hpp"

namespace burin::support {

/// A new folder, removed with all in it at the end.
class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  std::string operator/(const std::string& name) const { return path_ / name; }
  /// Returns the file's path.
  std::string write(const std::string& name, std::string_view content) const;

 private:
  std::filesystem::path path_;
};

/// The folder that holds the sample `scenes/` and `data/`: $BURIN_TEST_DATA, or ../shared. It may
/// not exist.
std::filesystem::path sample_folder();

std::string to_obj(const scene::Mesh& mesh);

}  // namespace burin::support
