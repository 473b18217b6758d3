#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "server/import/map_roles.hpp"

namespace burin::imports {

inline constexpr std::string_view archive_extension = ".burin";
inline constexpr std::string_view scene_extension = ".json";
inline constexpr std::string_view zip_extension = ".zip";
inline constexpr auto mesh_extensions =
    std::to_array<std::string_view>({".obj", ".glb", ".gltf", ".fbx", ".ply", ".stl", ".3mf"});
/// Of several images with the same role, the first in this order is taken.
inline constexpr auto image_extensions = std::to_array<std::string_view>(
    {".exr", ".hdr", ".tif", ".tiff", ".png", ".tga", ".jpg", ".jpeg", ".r32", ".r16", ".raw",
     ".psd", ".pgm", ".ppm", ".bmp", ".webp"});

enum class FileKind {
  archive,
  scene,
  mesh,
  rare_mesh,
  foreign_model,
  image,
  foreign_image,
  package,
  other
};
FileKind kind_by_name(const std::string& name);

struct LooseFile {
  std::string name;  ///< Tiles are one file, with <UDIM> or <UVTILE> in place of their numbers.
  FileKind kind;
  std::optional<MapRole> role;  ///< Of an image, if its name or the user tells.
  bool is_chosen = false;       ///< The user told.
};
using LooseFiles = std::vector<LooseFile>;

/// Images come in the order in which they have a claim to a map. `roles` are the user's, by file;
/// one for a file that is no image there is an Error.
LooseFiles sort_files(const std::filesystem::path& folder,
                      const std::map<std::string, MapRole>& roles = {});

const LooseFile* first_of(const LooseFiles& files, FileKind kind);

/// If just one image has no role, it is the height map if it is grey and else the colour map,
/// unless there is one already.
void guess_lone_image(const std::filesystem::path& folder, LooseFiles& files, Warnings& warnings);

}  // namespace burin::imports
