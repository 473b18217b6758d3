#include "renderer/formats/folder.hpp"

#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>
#include <charconv>

#include "base/error.hpp"
#include "base/limits.hpp"

namespace burin::formats {
namespace {

namespace fs = std::filesystem;

std::string unescaped(std::string_view name) {
  std::string plain;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const std::string_view digits = name.substr(i + 1, 2);
    unsigned char byte = 0;
    const bool is_escape =
        name[i] == '%' &&
        std::from_chars(digits.begin(), digits.end(), byte, 16).ptr == digits.begin() + 2;
    plain += is_escape ? static_cast<char>(byte) : name[i];
    i += is_escape ? 2 : 0;
  }
  return plain;
}

}  // namespace

fs::path Folder::locate(std::string name) const {
  std::ranges::replace(name, '\\', '/');
  if (reach_ == anywhere) return path_ / name;
  name = name.substr(name.rfind('/') + 1);
  if (name.find_first_not_of('.') == std::string::npos) name = "(no name)";
  std::error_code ignored;
  if (fs::exists(path_ / name, ignored)) return path_ / name;
  for (const fs::directory_entry& entry :
       fs::directory_iterator(path_.empty() ? "." : path_, ignored)) {
    if (boost::iequals(entry.path().filename().string(), name)) return entry.path();
  }
  return path_ / name;
}

fs::path Folder::search(const std::string& name) const {
  const Folder here(path_, inside);
  for (const fs::path& path :
       {locate(name), locate(unescaped(name)), here.locate(name), here.locate(unescaped(name))}) {
    std::error_code ignored;
    if (fs::is_regular_file(path, ignored)) return path;
  }
  return {};
}

std::map<int, fs::path> udim_files(const fs::path& pattern) {
  const std::string name = pattern.filename().string();
  if (!names_tiles(name)) return {{1001, pattern}};
  const std::string_view mark =
      name.find(udim_mark) != std::string::npos ? udim_mark : uv_tile_mark;
  std::map<int, fs::path> files;
  // Returns whether a tile of the first row or column was among them.
  const auto find_from = [&](int first) {
    bool has_first = false;
    files.clear();
    for (int tile = 0; 1001 + tile <= limits::last_udim; ++tile) {
      for (const std::string& place :
           {std::to_string(1001 + tile),
            fmt::format("u{}_v{}", tile % 10 + first, tile / 10 + first),
            fmt::format("U{}_V{}", tile % 10 + first, tile / 10 + first)}) {
        const fs::path path =
            pattern.parent_path() / std::string(name).replace(name.find(mark), mark.size(), place);
        std::error_code ignored;
        if ((place[0] == '1') != (mark == udim_mark) || !fs::exists(path, ignored)) continue;
        files[1001 + tile] = path;
        has_first = has_first || tile % 10 == 0 || tile < 10;
      }
    }
    return has_first;
  };
  if (!find_from(0)) find_from(1);
  if (files.empty())
    throw Error("{}: there is no such file for any tile from 1001 to {}", pattern.string(),
                limits::last_udim);
  return files;
}

}  // namespace burin::formats
