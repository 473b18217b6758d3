// The files that go into a bake, and those that come out.
#pragma once

#include "renderer/baking/bake.hpp"
#include "renderer/formats/mesh_file.hpp"

namespace burin::formats {

/// It is named after the file. Without colours of its own, it is clay.
baking::DenseMesh to_dense_mesh(Model model, const std::filesystem::path& path);

/// The files that a bake may write beside this scene file, and the scene file itself.
std::vector<std::filesystem::path> baked_paths(const std::filesystem::path& scene_file);
/// The picture of where the shape is not held.
std::filesystem::path misses_path(const std::filesystem::path& scene_file);

void write_baked(const baking::Baked& baked, const std::filesystem::path& scene_file);

}  // namespace burin::formats
