#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <vector>

namespace burin::imports {

inline constexpr std::string_view archive_extension = ".burin";
inline constexpr std::string_view scene_extension = ".json";
inline constexpr std::string_view zip_extension = ".zip";
inline constexpr auto mesh_extensions =
    std::to_array<std::string_view>({".obj", ".glb", ".gltf", ".fbx", ".ply", ".stl", ".3mf"});
/// Of several images with the same role, the first in this order is taken.
inline constexpr auto image_extensions = std::to_array<std::string_view>(
    {".exr", ".hdr", ".tif", ".tiff", ".png", ".tga", ".jpg", ".jpeg"});

enum class Role {
  archive,
  scene,
  mesh,
  displacement,
  color,
  roughness,
  metallic,
  normal,
  emission,
  opacity,
  environment,
  unused_map,
  image,
  foreign_image,
  rare_mesh,
  package,
  other
};

struct LooseFile {
  std::string name;  ///< UDIM tiles are one file, with <UDIM> in place of their numbers.
  Role role;         ///< As far as its name tells; `image` where it does not.

  bool is_image() const { return role >= Role::displacement && role <= Role::image; }
};

/// In the order of their names, but with the formats that hold more bits first.
std::vector<LooseFile> sort_files(const std::filesystem::path& folder);

}  // namespace burin::imports
