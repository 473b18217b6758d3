#pragma once

#include "server/sculpt/tools.hpp"

namespace burin::sculpt {

/// What a dab does to each texel of one tile, before the mask.
struct TileEffects {
  scene::HeightMap::Tile rises{};
  scene::HeightMap::Tile covers{};
};

/// The prisms that each touch of a dab reaches on one tile, gutters included.
using TileReach = std::vector<std::vector<std::uint32_t>>;

std::map<int, TileReach> find_reach(const Dab& dab, const geometry::Stage& stage);

/// `tools` has one for each touch. Where touches meet, the stronger one counts for the most.
void find_effects(const Dab& dab, float falloff, std::span<const ReadyTool> tools,
                  const geometry::Stage& stage, std::span<const GutterTexel> gutters, int tile,
                  const TileReach& reach, TileEffects& effects);

}  // namespace burin::sculpt
