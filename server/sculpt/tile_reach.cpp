#include "server/sculpt/tile_reach.hpp"

#include "base/vectorised.hpp"
#include "renderer/geometry/texel_frame.hpp"
#include "server/sculpt/fill/tiles.hpp"

namespace burin::sculpt {
namespace {

/// Even a hard brush fades over this share of its radius, or its edge would be a staircase.
constexpr float least_falloff = 0.03F;

/// For each texel, the greatest weight that any triangle gives it, and its point on that triangle.
struct TilePoints {
  Tile weights{};
  Tile gains{};
  Tile x;
  Tile y;
  Tile z;
  Tile facings;
};

/// With dabs 0.2 radii apart, a ridge of this shape ripples by less than a thousandth of its
/// height.
float fade_at(float distance, float per_falloff) {
  const float fade = positive_part(1 - positive_part(1 - distance) * per_falloff);
  const float inside = 1 - fade * fade;
  return inside * inside * inside;
}

struct Ball {
  float per_reach;
  float per_falloff;
};

float weight_of(const LocalPoint& point, const Ball& ball) {
  const float distance = std::sqrt(point.x * point.x + point.y * point.y + point.z * point.z);
  return fade_at(distance * ball.per_reach, ball.per_falloff) * facing_weight(point.facing);
}

/// Fades the weights towards the sides of the dab's rectangle, and gives them the form of its tip.
void shape_weights(const Dab& dab, float falloff, TilePoints& points) {
  const float texel = std::max(dab.texel_size / dab.radius, 1e-6F);
  const int level = dab.tip ? dab.tip->level_for(2 / texel) : 0;
  for (std::size_t i = 0; i < points.weights.size(); ++i) {
    if (points.weights[i] == 0) continue;
    const glm::vec2 place(points.x[i], points.y[i]);
    for (int axis = 0; axis < 2 && dab.rectangle; ++axis) {
      const float half = (*dab.rectangle)[axis];
      points.weights[i] *= fade_at(std::abs(place[axis]) / half,
                                   1 / std::min(std::max(falloff, 2 * texel / half), 1.0F));
    }
    if (dab.tip) points.weights[i] *= dab.tip->at(level, place);
  }
}

template <bool WithPoints>
void offer(TilePoints& points, int texel, const LocalPoint& point, float weight) {
  const bool wins = weight > points.weights[texel];
  const auto keep = [&](Tile& values, float value) {
    values[texel] = choose(wins, value, values[texel]);
  };
  keep(points.weights, weight);
  keep(points.gains, point.gain);
  if constexpr (WithPoints) {
    keep(points.x, point.x);
    keep(points.y, point.y);
    keep(points.z, point.z);
    keep(points.facings, point.facing);
  }
}

template <bool WithPoints>
BURIN_VECTORISED void weigh_triangle(const LocalPrism prism, const geometry::Footprint& triangle,
                                     const scene::HeightMap& map, int tile, const Ball ball,
                                     TilePoints& points) {
  const std::optional<geometry::TexelFrame> frame = geometry::texel_frame(triangle);
  if (!frame) return;
  const glm::vec3 step = frame->per_x;
  const float* values = map.tile(tile)->data();
  geometry::for_each_run(
      map, tile, triangle, geometry::cover_margin, [&](int offset, glm::vec2 texel, int count) {
        const glm::vec3 first = frame->weights(texel);
        // Whole blocks of lanes, with those outside the run left out.
        for (int block = offset / lane_count * lane_count; block < offset + count;
             block += lane_count) {
#pragma omp simd
          for (int lane = 0; lane < lane_count; ++lane) {
            const int index = block + lane - offset;
            const auto at = static_cast<float>(index);
            const auto counts =
                static_cast<float>(static_cast<int>(index >= 0) & static_cast<int>(index < count));
            const float a = first.x + at * step.x;
            const float b = first.y + at * step.y;
            const float c = first.z + at * step.z;
            const auto [x, y, z, facing, gain] = prism.at(a, b, c, values[block + lane]);
            // A struct that is passed by value would keep this loop scalar, at a sixth of the
            // speed.
            offer<WithPoints>(points, block + lane,
                              {x, y, z + facing * prism.lift(a, b, c), facing, gain},
                              counts * weight_of({x, y, z, facing, gain}, ball));
          }
        }
      });
}

void apply_tool(const DabEffect& tool, const TilePoints& points, const Tile& values,
                const Tile& before, TileEffects& effects) {
  if (!tool.at) {
    const Effect plain = tool.uniform;
#pragma omp simd
    for (std::size_t i = 0; i < values.size(); ++i) {
      effects.rises[i] = plain.rise * points.weights[i] * points.gains[i];
      effects.covers[i] = plain.cover * points.weights[i];
    }
    return;
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Effect effect =
        points.weights[i] > 0
            ? tool.at({points.x[i], points.y[i], points.z[i], points.facings[i], points.gains[i]},
                      points.weights[i], values[i])
            : Effect{};
    const float rest = tool.merges ? effect.rise - (values[i] - before[i]) : effect.rise;
    effects.rises[i] = tool.merges && !(rest * effect.rise > 0) ? 0 : rest;
    effects.covers[i] = effect.cover;
    if (!effects.colors.empty()) effects.colors[i] = effect.color;
  }
}

/// A mean by the cubes of the weights: two equal mirrored dabs count as one, and no crease shows
/// where one takes over from the other, as it would with a maximum.
void blend_in(const Tile& weights, const TileEffects& more, Tile& totals, TileEffects& effects) {
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (weights[i] == 0) continue;
    const float share = weights[i] * weights[i] * weights[i] + 1e-30F;
    totals[i] += share;
    effects.rises[i] += (more.rises[i] - effects.rises[i]) * (share / totals[i]);
    effects.covers[i] += (more.covers[i] - effects.covers[i]) * (share / totals[i]);
    if (!effects.colors.empty())
      effects.colors[i] += (more.colors[i] - effects.colors[i]) * (share / totals[i]);
  }
}

}  // namespace

std::map<int, TileReach> find_reach(const Dab& dab, const geometry::PreparedScene& prepared) {
  std::map<int, TileReach> tiles;
  for (std::size_t copy = 0; copy < dab.copies.size(); ++copy) {
    for_each_prism_near(
        prepared, dab.object, dab.copies[copy].centre, dab.reach * dab.radius,
        [&](std::uint32_t index, const layout::Prism& prism) {
          geometry::for_each_tile(
              prepared.displacement(dab.object).map,
              geometry::texel_bounds(geometry::footprint(prism),
                                     geometry::PreparedScene::gutter_texels),
              [&](int tile) {
                tiles.try_emplace(tile, dab.copies.size()).first->second[copy].push_back(index);
              });
        });
  }
  return tiles;
}

void find_effects(const Dab& dab, float falloff, std::span<const DabEffect> tools,
                  const geometry::PreparedScene& prepared, std::span<const GutterTexel> gutters,
                  int tile, const TileReach& reach, TileEffects& effects) {
  const scene::Displacement& displacement = prepared.displacement(dab.object);
  const Ball ball{1 / dab.reach, 1 / std::max(dab.rectangle ? 0 : falloff, least_falloff)};
  const bool is_shaped = dab.rectangle || dab.tip;
  const bool is_shared =
      std::ranges::count_if(reach, [](const auto& prisms) { return !prisms.empty(); }) > 1;
  const Tile& values = *displacement.map.tile(tile);
  const Tile& before = *dab.heights_before(prepared).tile(tile);
  Tile totals;
  if (is_shared) totals.fill(0);
  for (std::size_t copy = 0; copy < reach.size(); ++copy) {
    if (reach[copy].empty()) continue;
    const auto local = [&](std::uint32_t prism) {
      return LocalPrism(dab.copies[copy], dab.radius, prepared.prisms()[prism],
                        prepared.shading()[prism], displacement);
    };
    const auto weigh = tools[copy].at || is_shaped ? weigh_triangle<true> : weigh_triangle<false>;
    TilePoints points;
    for (const std::uint32_t prism : reach[copy])
      weigh(local(prism), geometry::footprint(prepared.prisms()[prism]), displacement.map, tile,
            ball, points);
    for (const GutterTexel& gutter : gutters) {
      // Its weight is that of its island's edge, but tools must see the height that it has.
      const LocalPrism prism = local(gutter.prism);
      const auto at = [&](float value) {
        return prism.at(gutter.weights.x, gutter.weights.y, gutter.weights.z, value);
      };
      const float weight = weight_of(at(displacement.map.sample(gutter.island_edge)), ball);
      if (weight > 0)
        offer<true>(points, gutter.offset,
                    prism.smoothed(at(values[gutter.offset]), gutter.weights.x, gutter.weights.y,
                                   gutter.weights.z),
                    weight);
    }
    if (is_shaped) shape_weights(dab, falloff, points);

    if (!is_shared) return apply_tool(tools[copy], points, values, before, effects);
    TileEffects own{.colors = effects.colors};
    apply_tool(tools[copy], points, values, before, own);
    blend_in(points.weights, own, totals, effects);
  }
}

}  // namespace burin::sculpt
