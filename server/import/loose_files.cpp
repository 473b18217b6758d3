#include "server/import/loose_files.hpp"

#include <algorithm>
#include <fstream>
#include <regex>

#include "base/limits.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/maps.hpp"
#include "renderer/formats/mesh_file.hpp"
#include "server/store/archive.hpp"

namespace burin::imports {
namespace {

namespace fs = std::filesystem;

std::size_t rank_of(const std::string& name) {
  return std::ranges::find(image_extensions, formats::extension_of(name)) -
         image_extensions.begin();
}

/// The name with a mark for each part of it that could number a tile.
std::vector<std::string> tile_patterns(const std::string& name) {
  static const std::regex tile(R"(u\d\d?_v\d\d?|\d+)", std::regex::icase);
  std::vector<std::string> patterns;
  for (std::sregex_iterator part(name.begin(), name.end(), tile), end; part != end; ++part) {
    const std::string text = part->str();
    const bool is_number = text[0] <= '9';
    if (is_number &&
        (text.size() != 4 || std::stoi(text) < 1001 || std::stoi(text) > limits::last_udim))
      continue;
    patterns.push_back(std::string(name).replace(
        part->position(), text.size(), is_number ? formats::udim_mark : formats::uv_tile_mark));
  }
  return patterns;
}

LooseFiles list_files(const fs::path& folder) {
  std::map<std::string, FileKind> kinds;
  std::map<std::string, int> tile_counts;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder.empty() ? "." : folder)) {
    const std::string name = entry.path().filename();
    std::array<char, 16> first{};
    std::ifstream(entry.path(), std::ios::binary).read(first.data(), first.size());
    kinds[name] =
        store::is_archive({first.data(), first.size()}) ? FileKind::archive : kind_by_name(name);
    for (const std::string& pattern : tile_patterns(name)) ++tile_counts[pattern];
  }
  LooseFiles files;
  for (const auto& [name, kind] : kinds) {
    LooseFile file{name, kind};
    // A lone rock_1024.png gives its size, and is no tile.
    for (const std::string& pattern : tile_patterns(name)) {
      if (kind == FileKind::image && tile_counts[pattern] > 1) file.name = pattern;
    }
    if (std::ranges::count(files, file.name, &LooseFile::name) == 0)
      files.push_back(std::move(file));
  }
  return files;
}

}  // namespace

FileKind kind_by_name(const std::string& name) {
  const std::string extension = formats::extension_of(name);
  const auto is_one_of = [&](std::initializer_list<std::string_view> list) {
    return std::ranges::count(list, extension) > 0;
  };
  if (extension == archive_extension) return FileKind::archive;
  if (extension == scene_extension) return FileKind::scene;
  if (std::ranges::count(mesh_extensions, extension) > 0) return FileKind::mesh;
  if (rank_of(name) < image_extensions.size()) return FileKind::image;
  if (is_one_of(
          {".gif", ".dds", ".ktx", ".ktx2", ".avif", ".heic", ".jxl", ".jp2", ".tx", ".sbsar"}))
    return FileKind::foreign_image;
  if (is_one_of({zip_extension, ".rar", ".7z", ".gz", ".tar"})) return FileKind::package;
  if (!formats::foreign_model_refusal(extension).empty()) return FileKind::foreign_model;
  return formats::is_mesh_extension(extension) ? FileKind::rare_mesh : FileKind::other;
}

LooseFiles sort_files(const fs::path& folder, const std::map<std::string, MapRole>& roles) {
  LooseFiles files = list_files(folder);
  std::vector<MapName> names;
  for (const LooseFile& file : files) {
    if (file.kind == FileKind::image) names.emplace_back(file.name);
  }
  for (LooseFile& file : files) {
    if (file.kind != FileKind::image) continue;
    const std::string extension = formats::extension_of(file.name);
    file.role = extension == ".hdr" ? MapRole::environment : MapName(file.name).role(names);
  }
  for (const auto& [name, role] : roles) {
    const auto file = std::ranges::find(files, name, &LooseFile::name);
    if (file == files.end() || file->kind != FileKind::image)
      throw Error("roles: there is no image {} among the files", name);
    file->role = role;
    file->is_chosen = true;
  }
  std::ranges::stable_sort(files, {}, [](const LooseFile& file) {
    return std::tuple(!file.is_chosen, file.role.value_or(MapRole::unused),
                      MapName(file.name).is_bump(), rank_of(file.name));
  });
  return files;
}

const LooseFile* first_of(const LooseFiles& files, FileKind kind) {
  const auto found = std::ranges::find(files, kind, &LooseFile::kind);
  return found == files.end() ? nullptr : &*found;
}

void guess_lone_image(const fs::path& folder, LooseFiles& files, Warnings& warnings) {
  const auto is_open = [](const LooseFile& file) {
    return file.kind == FileKind::image && !file.role;
  };
  if (std::ranges::count_if(files, is_open) != 1) return;
  LooseFile& image = *std::ranges::find_if(files, is_open);
  const auto has = [&](MapRole role) {
    return std::ranges::any_of(files, [&](const LooseFile& file) { return file.role == role; });
  };
  if (has(MapRole::height) && has(MapRole::color)) return;
  const bool is_grey = !formats::has_colour(
      formats::read_image(formats::udim_files(folder / image.name).begin()->second));
  const MapRole role = is_grey ? MapRole::height : MapRole::color;
  if (has(role)) return;
  image.role = role;
  if (is_grey)
    warnings.push_back(fmt::format("{} is grey, so it is taken as the height map", image.name));
}

}  // namespace burin::imports
