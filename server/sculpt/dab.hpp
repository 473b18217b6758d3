// The draw brush. A dab is a ball around a point of the surface, and it moves every texel whose own
// surface point lies in the ball. So it is round on stretched UVs and continuous across seams.
#pragma once

#include <vector>

#include "server/sculpt/gutters.hpp"

namespace burin::sculpt {

/// In stage space.
struct Dab {
  int object;
  glm::vec3 centre;
  glm::vec3 normal;  ///< What faces away from it, as the far side of a thin wall does, is spared.
  float radius;
  float rise;  ///< At the centre; negative carves.
};

/// A tile that is not in its map at the moment: a new one, or one that was replaced.
struct LooseTile {
  geometry::TileId id;
  scene::HeightMap::TilePointer texels;
};

/// The tiles that the dab changes, as they are with it. A texel that several triangles share gets
/// the dab once, at the greatest of their weights.
std::vector<LooseTile> paint_dab(const Dab& dab, const geometry::Stage& stage, Gutters& gutters);

}  // namespace burin::sculpt
