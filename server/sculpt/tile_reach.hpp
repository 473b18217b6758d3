#pragma once

#include "server/sculpt/brush/tool.hpp"

namespace burin::sculpt {

/// What a dab does to each texel of one tile, before the mask.
struct TileEffects {
  scene::HeightMap::Tile rises{};
  scene::HeightMap::Tile covers{};
  std::vector<glm::vec3> colors;  ///< Only if it is given room for them.
};

/// The prisms that each copy of a dab reaches on one tile, gutters included.
using TileReach = std::vector<std::vector<std::uint32_t>>;

std::map<int, TileReach> find_reach(const Dab& dab, const geometry::PreparedScene& prepared);

/// `tools` has one for each copy. Where copies meet, the stronger one counts for the most.
void find_effects(const Dab& dab, float falloff, std::span<const DabEffect> tools,
                  const geometry::PreparedScene& prepared, std::span<const GutterTexel> gutters,
                  int tile, const TileReach& reach, TileEffects& effects);

}  // namespace burin::sculpt
