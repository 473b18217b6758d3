#include "server/sculpt/dab.hpp"

#include <algorithm>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "base/vectorised.hpp"
#include "server/sculpt/tile_reach.hpp"

namespace burin::sculpt {
namespace {

using protocol::Tool;
using scene::HeightMap;
using Tile = HeightMap::Tile;
namespace overlay = scene::overlay;

/// An inverted `erase` adds this share of the layer for a cover of 1.
constexpr float exaggeration = 0.08F;

/// A map that a dab works on, and what it does to it.
struct Target {
  enum Way { rise, approach, exaggerate, fill };

  HeightMap* map;
  Way way;
  /// The factor on the rise, the value to approach or to leave, or the direction of filling.
  float goal;
  std::vector<HeightMap::TilePointer> tiles;
};

/// Null if no texel changes. One that does not change keeps its bits.
template <typename NewValue>
BURIN_VECTORISED HeightMap::TilePointer changed_tile(const Tile& values,
                                                     const NewValue& new_value) {
  Tile fresh;
  int changes = 0;
  // GCC 12 vectorises this by itself, but not as an OpenMP reduction.
  for (std::size_t i = 0; i < values.size(); ++i) {
    const float value = values[i];
    const float moved = new_value(value, i);
    // False for a NaN too.
    const int moves = static_cast<int>(moved < value) | static_cast<int>(moved > value);
    fresh[i] = choose(moves != 0, moved, value);
    changes += moves;
  }
  return changes > 0 ? std::make_shared<Tile>(fresh) : nullptr;
}

/// A texel that is `reach` from `zero` already may only come back.
HeightMap::TilePointer work_on(const Target& target, int tile, const TileEffects& effects,
                               float zero, float reach) {
  const Tile& values = *target.map->tile(tile);
  const float goal = target.goal;
  const auto within_reach = [=](float value, float moved) {
    const float limit = choose(std::abs(value - zero) > reach, std::abs(value - zero), reach);
    return choose(std::abs(moved - zero) <= limit, moved, value);
  };
  if (target.way == Target::rise)
    return changed_tile(values, [&](float value, std::size_t i) {
      return within_reach(value, value + goal * effects.rises[i]);
    });
  if (target.way == Target::fill)
    return changed_tile(values, [&](float value, std::size_t i) {
      const float filled = value + goal * effects.covers[i];
      return choose(filled < 0, 0, choose(filled > 1, 1, filled));
    });
  if (target.way == Target::approach)
    return changed_tile(values, [&](float value, std::size_t i) {
      return choose(effects.covers[i] >= 1, goal, value + (goal - value) * effects.covers[i]);
    });
  return changed_tile(values, [&](float value, std::size_t i) {
    return within_reach(value, value + (value - goal) * exaggeration * effects.covers[i]);
  });
}

/// Overlays that the piece lacks are added to it.
std::vector<Target> find_targets(const Dab& dab, const protocol::Brush& brush, float zero,
                                 Piece& piece) {
  const auto overlay_map = [&](int channel) {
    std::optional<HeightMap>& map = piece.object.overlays[channel];
    if (!map) map = piece.blank_map();
    return &*map;
  };
  Layer& layer = piece.layers[dab.layer];
  const float direction = brush.invert ? -1 : 1;
  if (brush.tool == Tool::mask) return {{overlay_map(overlay::mask), Target::fill, direction}};
  if (brush.tool == Tool::erase)
    return {{&layer.values, brush.invert ? Target::exaggerate : Target::approach, zero}};

  std::vector<Target> targets;
  if (brush.tool != Tool::paint || brush.height != 0)
    targets.push_back({&layer.values, Target::rise, 1 / layer.strength});
  if (brush.tool != Tool::paint) return targets;
  if (brush.cutout) {
    targets.push_back({overlay_map(overlay::cut), Target::fill, direction});
  } else {
    const glm::vec4 paint = brush.invert ? glm::vec4(0) : glm::vec4(brush.color, 1);
    for (int channel = overlay::red; channel <= overlay::cover; ++channel)
      targets.push_back({overlay_map(channel), Target::approach, paint[channel]});
  }
  return targets;
}

}  // namespace

std::optional<Piece> paint_dab(const Dab& dab, const protocol::Brush& brush, const Piece& piece,
                               const geometry::Stage& stage, Gutters& gutters) {
  const std::map<int, TileReach> reached = find_reach(dab, stage);
  std::vector<int> tiles;
  tiles.reserve(reached.size());
  for (const auto& entry : reached) tiles.push_back(entry.first);
  std::vector<ReadyTool> tools;
  tools.reserve(dab.touches.size());
  for (const Touch& touch : dab.touches) tools.emplace_back(dab, brush, touch, stage);

  Piece result = piece;
  const float zero = dab.layer == 0 ? piece.midlevel : 0;
  std::vector<Target> targets = find_targets(dab, brush, zero, result);
  for (Target& target : targets) target.tiles.resize(tiles.size());
  const glm::dvec3 stretch = glm::abs(piece.object.transform.scale);
  const auto reach = static_cast<float>(limits::sculpted_radii * stage.world_per_stage() /
                                        (std::max({stretch.x, stretch.y, stretch.z}) *
                                         std::abs(piece.scale * piece.layers[dab.layer].strength)));
  const std::optional<HeightMap>& mask = piece.object.overlays[overlay::mask];

  parallel_for(tiles.size(), 4, [&](std::size_t i) {
    TileEffects effects;
    find_effects(dab, static_cast<float>(brush.falloff), tools, stage,
                 gutters.on({dab.object, tiles[i]}), tiles[i], reached.at(tiles[i]), effects);
    if (mask && brush.tool != Tool::mask) {
      const Tile& masked = *mask->tile(tiles[i]);
      for (std::size_t texel = 0; texel < masked.size(); ++texel) {
        effects.rises[texel] *= 1 - masked[texel];
        effects.covers[texel] = std::min(effects.covers[texel], 1.0F) * (1 - masked[texel]);
      }
    }
    for (Target& target : targets)
      target.tiles[i] = work_on(target, tiles[i], effects, zero, std::min(reach, 1e30F));
  });

  bool has_changed = false;
  for (const Target& target : targets) {
    has_changed |=
        std::ranges::any_of(target.tiles, [](const auto& tile) { return tile != nullptr; });
    target.map->replace_tiles(tiles, target.tiles);
  }
  return has_changed ? std::optional(std::move(result)) : std::nullopt;
}

}  // namespace burin::sculpt
