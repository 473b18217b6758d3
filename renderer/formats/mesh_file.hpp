#pragma once

#include "renderer/formats/folder.hpp"
#include "renderer/scene/scene.hpp"

namespace burin::formats {

struct Model {
  scene::Mesh mesh;
  std::vector<scene::Material> materials;  ///< For the mesh's slots; none if the file gives none.
  bool has_some_uvs = false;
  std::vector<std::string> sources;  ///< The files that its meshes and materials were read from.
};

/// All triangles of a model file as one mesh, with node transforms applied and v = 0 at the bottom.
/// Throws an Error that names the file if it is damaged or has no triangles.
Model read_model(const std::filesystem::path& path, const Folder& folder, bool with_materials,
                 Warnings& warnings);
scene::Mesh read_mesh(const std::filesystem::path& path, Warnings& warnings);

/// Whether assimp reads files with this extension, given with its dot.
bool is_mesh_extension(const std::string& extension);

}  // namespace burin::formats
