#pragma once

#include "renderer/formats/folder.hpp"
#include "renderer/scene/scene.hpp"

namespace burin::formats {

struct Model {
  scene::Mesh mesh;
  std::vector<scene::Material> materials;  ///< For the mesh's slots; none if the file gives none.
  bool has_some_uvs = false;
  std::vector<std::string> sources;     ///< The files that its meshes and materials were read from.
  std::vector<glm::vec3> colors;        ///< Linear, for each vertex; none if the file gives none.
  double quad_share = 0;                ///< Of the file's polygons.
  scene::Cage polygons;                 ///< Empty unless they were asked for.
  scene::UpAxis up = scene::UpAxis::y;  ///< These two are as the file declares them.
  std::optional<scene::Unit> unit;
};

enum class Polygons { dropped, kept };

/// All triangles of a model file as one mesh, with node transforms applied and v = 0 at the bottom.
/// Throws an Error that names the file if it is damaged or has no triangles.
Model read_model(const std::filesystem::path& path, const Folder& folder, bool with_materials,
                 Warnings& warnings, Polygons polygons = Polygons::dropped);
scene::Mesh read_mesh(const std::filesystem::path& path, Warnings& warnings);

/// Whether Burin reads files with this extension, given with its dot.
bool is_mesh_extension(const std::string& extension);

}  // namespace burin::formats
