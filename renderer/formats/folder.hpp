#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace burin::formats {

/// Where the files are that a scene or a model names.
class Folder {
 public:
  enum Reach {
    anywhere,  ///< Names are paths, relative to the folder or absolute.
    inside,    ///< Only the last part of a name counts, in either case, so none leads out.
  };

  Folder(std::filesystem::path path, Reach reach) : path_(std::move(path)), reach_(reach) {}

  Reach reach() const { return reach_; }
  /// The file may not exist. Backslashes part folders as slashes do.
  std::filesystem::path locate(std::string name) const;
  /// For the files that a model names. Exporters write paths of their own machine, and glTF escapes
  /// spaces, so this also tries those forms. Empty if there is no such regular file.
  std::filesystem::path search(const std::string& name) const;
  /// The folder that the names in `file` are relative to.
  Folder beside(const std::filesystem::path& file) const { return {file.parent_path(), reach_}; }

 private:
  std::filesystem::path path_;
  Reach reach_;
};

/// In a file's name, these stand for a tile's number, as in 1002, and for its place, as in u2_v1.
inline constexpr std::string_view udim_mark = "<UDIM>";
inline constexpr std::string_view uv_tile_mark = "<UVTILE>";
inline bool names_tiles(std::string_view name) {
  return name.find(udim_mark) != std::string_view::npos ||
         name.find(uv_tile_mark) != std::string_view::npos;
}

/// The files that a name with such a mark stands for, by their tile numbers. Places count from 1,
/// or from 0 if a file has a 0. Throws an Error if there is none. For another name it is that file,
/// as tile 1001.
std::map<int, std::filesystem::path> udim_files(const std::filesystem::path& pattern);

}  // namespace burin::formats
