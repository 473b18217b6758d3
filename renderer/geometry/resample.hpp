// Carries a map over to another size or to other UVs.
#pragma once

#include "renderer/geometry/base_mesh.hpp"
#include "renderer/scene/height_map.hpp"

namespace burin::geometry {

/// Bilinear, and averaged over each new texel where that is the larger.
scene::HeightMap resized(const scene::HeightMap& map, glm::ivec2 size);

/// From a mesh's height map to that of `with_atlas(mesh)`.
class Relayout {
 public:
  /// `udims` are those of the old maps.
  Relayout(const scene::Mesh& from, glm::ivec2 udims, const scene::Mesh& to, glm::ivec2 size);

  /// What lies between the new islands is set to `zero`.
  scene::HeightMap carry(const scene::HeightMap& map, float zero) const;

 private:
  glm::ivec2 size_;
  std::vector<glm::vec2> sources_;  ///< For each new texel, its old UV; NaN between the islands.
};

}  // namespace burin::geometry
