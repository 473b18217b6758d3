#include "server/sculpt/dab.hpp"

#include <algorithm>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "base/vectorised.hpp"
#include "server/sculpt/fill/tiles.hpp"
#include "server/sculpt/tile_reach.hpp"

namespace burin::sculpt {
namespace {

using scene::HeightMap;
namespace overlay = scene::overlay;

/// An inverted `erase` adds this share of the layer for a cover of 1.
constexpr float exaggeration = 0.08F;

/// A tool's Target on one object, with the new tiles that the dab gives it.
struct TargetMap {
  HeightMap* map;
  Target::Blend blend;
  /// The factor on the rise, the value to approach or to leave, the direction of filling, or
  /// the part of a colour.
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
  return changes > 0 ? scene::HeightMap::copy_of(fresh) : nullptr;
}

/// A texel that is `reach` from `zero` already may only come back.
HeightMap::TilePointer work_on(const TargetMap& target, int tile, const TileEffects& effects,
                               float zero, float reach) {
  const Tile& values = *target.map->tile(tile);
  const float goal = target.goal;
  const auto within_reach = [=](float value, float moved) {
    const float limit = choose(std::abs(value - zero) > reach, std::abs(value - zero), reach);
    return choose(std::abs(moved - zero) <= limit, moved, value);
  };
  if (target.blend == Target::rise)
    return changed_tile(values, [&](float value, std::size_t i) {
      return within_reach(value, value + goal * effects.rises[i]);
    });
  if (target.blend == Target::fill)
    return changed_tile(values, [&](float value, std::size_t i) {
      const float filled = value + goal * effects.covers[i];
      return choose(filled < 0, 0, choose(filled > 1, 1, filled));
    });
  if (target.blend == Target::own_color)
    return changed_tile(values, [&, part = static_cast<int>(goal)](float value, std::size_t i) {
      return value + (effects.colors[i][part] - value) * std::min(effects.covers[i], 1.0F);
    });
  if (target.blend == Target::approach)
    return changed_tile(values, [&](float value, std::size_t i) {
      return choose(effects.covers[i] >= 1, goal, value + (goal - value) * effects.covers[i]);
    });
  return changed_tile(values, [&](float value, std::size_t i) {
    return within_reach(value, value + (value - goal) * exaggeration * effects.covers[i]);
  });
}

/// Overlays that the object lacks are added to it.
std::vector<TargetMap> find_maps(const std::vector<Target>& targets, const Dab& dab, float zero,
                                 SculptObject& sculpted) {
  std::vector<TargetMap> maps;
  for (const Target& target : targets) {
    if (target.overlay) {
      std::optional<HeightMap>& map =
          (is_objects_own(*target.overlay) ? sculpted.object.overlays
                                           : sculpted.layers[dab.layer].paint)[*target.overlay];
      if (!map) map = sculpted.blank_map();
      maps.push_back(
          {&*map, target.blend,
           target.blend == Target::own_color ? static_cast<float>(*target.overlay) : target.goal});
    } else {
      Layer& layer = sculpted.layers[dab.layer];
      maps.push_back({&layer.values, target.blend,
                      target.blend == Target::rise
                          ? 1 / (layer.strength * layer.compositing.opacity)
                          : zero + target.goal});
    }
  }
  return maps;
}

}  // namespace

std::optional<SculptObject> paint_dab(const Dab& dab, const protocol::Brush& brush,
                                      const SculptObject& sculpted,
                                      const geometry::PreparedScene& prepared, Gutters& gutters) {
  const std::map<int, TileReach> reached = find_reach(dab, prepared);
  std::vector<int> tiles;
  tiles.reserve(reached.size());
  for (const auto& entry : reached) tiles.push_back(entry.first);
  const Tool tool = tool_of(brush);
  std::vector<DabEffect> tools;
  tools.reserve(dab.copies.size());
  for (const MirroredDab& copy : dab.copies)
    tools.push_back(tool.prepare({dab, brush, copy, prepared}));

  SculptObject result = sculpted;
  const float zero = dab.layer == 0 ? sculpted.midlevel : 0;
  std::vector<TargetMap> targets = find_maps(tool.targets(brush), dab, zero, result);
  for (TargetMap& target : targets) target.tiles.resize(tiles.size());
  const glm::dvec3 stretch = glm::abs(sculpted.object.transform.scale);
  const auto reach =
      static_cast<float>(limits::sculpted_radii * prepared.world_per_render() /
                         (std::max({stretch.x, stretch.y, stretch.z}) *
                          std::abs(sculpted.scale * sculpted.layers[dab.layer].strength)));
  const std::optional<HeightMap>& mask = sculpted.object.overlays[overlay::mask];
  const bool obeys_mask = !changes_map(brush, overlay::mask);

  parallel_for(tiles.size(), 4, [&](std::size_t i) {
    TileEffects effects;
    if (brush.image_colors) effects.colors.resize(effects.covers.size());
    find_effects(dab, static_cast<float>(brush.falloff), tools, prepared,
                 gutters.on({dab.object, tiles[i]}), tiles[i], reached.at(tiles[i]), effects);
    if (mask && obeys_mask) {
      const Tile& masked = *mask->tile(tiles[i]);
      for (std::size_t texel = 0; texel < masked.size(); ++texel) {
        effects.rises[texel] *= 1 - masked[texel];
        effects.covers[texel] = std::min(effects.covers[texel], 1.0F) * (1 - masked[texel]);
      }
    }
    for (TargetMap& target : targets)
      target.tiles[i] = work_on(target, tiles[i], effects, zero, std::min(reach, 1e30F));
  });

  bool has_changed = false;
  for (const TargetMap& target : targets) {
    has_changed |=
        std::ranges::any_of(target.tiles, [](const auto& tile) { return tile != nullptr; });
    target.map->replace_tiles(tiles, target.tiles);
  }
  return has_changed ? std::optional(std::move(result)) : std::nullopt;
}

}  // namespace burin::sculpt
