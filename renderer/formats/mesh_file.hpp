#pragma once

#include "renderer/formats/folder.hpp"
#include "renderer/scene/scene.hpp"

namespace burin::formats {

struct Model {
  scene::Mesh mesh;
  std::vector<scene::Material> materials;  ///< For the mesh's slots; none if the file gives none.
  bool has_some_uvs = false;
  std::vector<std::string> sources;  ///< The files that its meshes and materials were read from.
  /// For each material, the height map that it names; empty if none does. With them, each vertex's
  /// UV in its map, unless that is the mesh's own.
  std::vector<std::optional<scene::Displacement>> heights;
  std::vector<glm::vec2> height_uvs;
  std::vector<glm::vec3> colors;        ///< Linear, for each vertex; see ModelOptions.
  double quad_share = 0;                ///< Of the file's polygons.
  scene::Cage polygons;                 ///< See ModelOptions.
  scene::UpAxis up = scene::UpAxis::y;  ///< These two are as the file declares them.
  std::optional<scene::Unit> unit;
};

struct ModelOptions {
  bool with_materials = true;
  bool keeps_polygons = false;
  /// Otherwise they become a colour map.
  bool keeps_vertex_colors = false;
};

/// All triangles of a model file as one mesh, with node transforms applied and v = 0 at the bottom.
/// Whatever would change its picture is used, or named in a warning. Throws an Error that names the
/// file if it is damaged, has no triangles, or is of a format that Burin does not read.
Model read_model(const std::filesystem::path& path, const Folder& folder,
                 const ModelOptions& options, Warnings& warnings);
scene::Mesh read_mesh(const std::filesystem::path& path, Warnings& warnings);

/// Whether Burin reads files with this extension, given with its dot.
bool is_mesh_extension(const std::string& extension);
/// What to tell of a model with this extension that Burin does not read; empty for any other.
std::string foreign_model_refusal(const std::string& extension);

}  // namespace burin::formats
