#include "server/import/loose_files.hpp"

#include <algorithm>
#include <array>
#include <boost/algorithm/string/case_conv.hpp>
#include <fstream>
#include <set>

#include "base/limits.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/mesh_file.hpp"
#include "server/store/archive.hpp"

namespace burin::imports {
namespace {

namespace fs = std::filesystem;

std::size_t rank_of(const std::string& name) {
  return std::ranges::find(image_extensions, formats::extension_of(name)) -
         image_extensions.begin();
}

/// The last word that tells anything counts, as in Metal032_Color.png.
Role role_of_image(const std::string& name) {
  using Word = std::pair<std::string_view, Role>;
  constexpr std::array<Word, 21> words{
      {{"disp", Role::displacement},    {"height", Role::displacement},
       {"depth", Role::displacement},   {"color", Role::color},
       {"colour", Role::color},         {"albedo", Role::color},
       {"diff", Role::color},           {"texture", Role::color},
       {"_col", Role::color},           {"rough", Role::roughness},
       {"metal", Role::metallic},       {"normal", Role::normal},
       {"_nor", Role::normal},          {"_nrm", Role::normal},
       {"occlusion", Role::unused_map}, {"_ao", Role::unused_map},
       {"gloss", Role::unused_map},     {"spec", Role::unused_map},
       {"opacity", Role::opacity},      {"emissi", Role::emission},
       {"preview", Role::unused_map}}};
  if (formats::extension_of(name) == ".hdr") return Role::environment;
  const std::string lower = boost::to_lower_copy(name);
  // A DirectX normal map has its green upside down.
  for (const char* word : {"normaldx", "_dx", "directx"}) {
    if (lower.find(word) != std::string::npos && lower.find("nor") != std::string::npos)
      return Role::unused_map;
  }
  // A place of npos wraps around to 0.
  const Word last =
      std::ranges::max(words, {}, [&](const Word& word) { return lower.rfind(word.first) + 1; });
  return lower.find(last.first) == std::string::npos ? Role::image : last.second;
}

/// The name with <UDIM> for a number such as .1001. or _1001., if it has one.
std::string as_pattern(std::string name) {
  const std::size_t dot = name.rfind('.');
  if (dot == std::string::npos || dot < 5 || (name[dot - 5] != '.' && name[dot - 5] != '_'))
    return name;
  const std::string digits = name.substr(dot - 4, 4);
  const bool is_tile = digits.find_first_not_of("0123456789") == std::string::npos &&
                       std::stoi(digits) >= 1001 && std::stoi(digits) <= limits::last_udim;
  return is_tile ? name.replace(dot - 4, 4, "<UDIM>") : name;
}

Role role_of(const fs::path& path) {
  std::array<char, 16> first{};
  std::ifstream(path, std::ios::binary).read(first.data(), first.size());
  const std::string extension = formats::extension_of(path);
  if (extension == archive_extension || store::is_archive({first.data(), first.size()}))
    return Role::archive;
  const auto is_one_of = [&](std::initializer_list<std::string_view> list) {
    return std::ranges::count(list, extension) > 0;
  };
  if (extension == scene_extension) return Role::scene;
  if (std::ranges::count(mesh_extensions, extension) > 0) return Role::mesh;
  if (is_one_of({".webp", ".psd", ".bmp", ".gif", ".dds", ".ktx2", ".avif", ".heic"}))
    return Role::foreign_image;
  if (is_one_of({".zip", ".rar", ".7z", ".gz"})) return Role::package;
  if (rank_of(path) < image_extensions.size()) return role_of_image(path.filename());
  return formats::is_mesh_extension(extension) ? Role::rare_mesh : Role::other;
}

}  // namespace

std::vector<LooseFile> sort_files(const fs::path& folder) {
  std::set<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder.empty() ? "." : folder))
    names.insert(entry.path().filename());
  std::vector<LooseFile> files;
  for (const std::string& name : names) {
    LooseFile file{name, role_of(folder / name)};
    // A lone rock_1024.png gives its size, and is no tile.
    const auto is_sibling = [&](const std::string& other) {
      return as_pattern(other) == as_pattern(name);
    };
    if (file.is_image() && std::ranges::count_if(names, is_sibling) > 1)
      file.name = as_pattern(name);
    if (std::ranges::count(files, file.name, &LooseFile::name) == 0)
      files.push_back(std::move(file));
  }
  std::ranges::stable_sort(files, {}, [](const LooseFile& file) { return rank_of(file.name); });
  return files;
}

}  // namespace burin::imports
