#pragma once

#include "renderer/geometry/base_mesh.hpp"
#include "renderer/scene/height_map.hpp"

namespace burin::geometry {

/// Says which face each texel of a map belongs to, a tile at a time. Where UVs overlap, the first
/// face has the texel. Any number of threads may ask.
class TexelOwners {
 public:
  struct Owner {
    const Face* face = nullptr;  ///< Null for a texel that is far from every island.
    glm::vec3 weights{};         ///< In the padding around an island, they reach beyond the face.
    bool is_padding = true;
  };

  /// The mesh must outlive it. Throws an Error if its UVs repeat the map too often.
  TexelOwners(const BaseMesh& mesh, glm::ivec2 size);

  const scene::HeightMap& grid() const { return grid_; }
  const std::vector<const Face*>& faces_on(int tile) const { return faces_on_[tile]; }
  /// In the order of the tile's texels.
  std::vector<Owner> on(int tile) const;

 private:
  scene::HeightMap grid_;
  std::vector<std::vector<const Face*>> faces_on_;
};

}  // namespace burin::geometry
