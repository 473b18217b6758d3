#include "server/sculpt/dab.hpp"

#include <algorithm>
#include <map>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "base/vectorised.hpp"
#include "server/sculpt/texel_frame.hpp"

namespace burin::sculpt {
namespace {

using layout::Prism;
using scene::HeightMap;

/// A dab fades out between these cosines of a texel's normal with its own.
constexpr float facing_in_full = -0.2F;
constexpr float facing_not_at_all = -0.6F;

/// A prism as a dab sees it: from the dab's centre, and in its radii.
struct PrismInDab {
  PrismInDab(const Dab& dab, const Prism& prism, const scene::Displacement& displacement)
      : corners((prism.corners - glm::mat3(dab.centre, dab.centre, dab.centre)) / dab.radius),
        rulings(prism.rulings / dab.radius),
        gram_diagonal(prism.gram_diagonal),
        gram_cross(prism.gram_cross),
        facings(dab.normal * rulings),
        scale(displacement.scale),
        midlevel(displacement.midlevel) {}

  glm::mat3 corners;
  glm::mat3 rulings;
  glm::vec3 gram_diagonal;
  glm::vec3 gram_cross;
  glm::vec3 facings;
  float scale;
  float midlevel;
};

/// `value`, or 0 for a negative one, without a branch.
float positive_part(float value) {
  return 0.5F * (value + std::abs(value));
}

/// The object-space rise of the texel at weights a, b, c, for a rise of one radius at the centre.
/// It is written in scalars and without branches, so that loops over it become vector instructions.
float rise_at(const PrismInDab& prism, float a, float b, float c, float value) {
  const auto mix = [&](const glm::mat3& at, int axis) {
    return a * at[0][axis] + b * at[1][axis] + c * at[2][axis];
  };
  const float rx = mix(prism.rulings, 0);
  const float ry = mix(prism.rulings, 1);
  const float rz = mix(prism.rulings, 2);
  const float square = a * (a * prism.gram_diagonal.x + b * prism.gram_cross.x) +
                       b * (b * prism.gram_diagonal.y + c * prism.gram_cross.y) +
                       c * (c * prism.gram_diagonal.z + a * prism.gram_cross.z);
  const float object_length = std::sqrt(std::abs(square) + 1e-12F);
  const float per_length = 1 / std::sqrt(rx * rx + ry * ry + rz * rz + 1e-36F);
  const float level = (value - prism.midlevel) * prism.scale / object_length;
  const float x = mix(prism.corners, 0) + level * rx;
  const float y = mix(prism.corners, 1) + level * ry;
  const float z = mix(prism.corners, 2) + level * rz;

  const float inside = positive_part(1 - (x * x + y * y + z * z));
  const float cosine =
      (a * prism.facings.x + b * prism.facings.y + c * prism.facings.z) * per_length;
  const float ramp = (cosine - facing_not_at_all) * (1 / (facing_in_full - facing_not_at_all));
  const float facing = positive_part(ramp) - positive_part(ramp - 1);
  return inside * inside * inside * facing * object_length * per_length;
}

/// Raises `rises` to those of the texels of a tile that lie under a triangle.
BURIN_VECTORISED void weigh_triangle(const PrismInDab prism, const geometry::Footprint& triangle,
                                     const HeightMap& map, int tile, HeightMap::Tile& rises) {
  const std::optional<TexelFrame> frame = texel_frame(triangle);
  if (!frame) return;
  const glm::vec3 step = frame->per_x;
  const float* values = map.tile(tile)->data();
  geometry::for_each_run(
      map, tile, triangle, cover_margin, [&](int offset, glm::vec2 texel, int count) {
        const glm::vec3 first = frame->weights(texel);
        // Whole blocks of lanes, with those outside the run left out.
        for (int block = offset / lane_count * lane_count; block < offset + count;
             block += lane_count) {
#pragma omp simd
          for (int lane = 0; lane < lane_count; ++lane) {
            const int index = block + lane - offset;
            const auto at = static_cast<float>(index);
            const float rise = rise_at(prism, first.x + at * step.x, first.y + at * step.y,
                                       first.z + at * step.z, values[block + lane]);
            const float before = rises[block + lane];
            const int counts = static_cast<int>(index >= 0) & static_cast<int>(index < count) &
                               static_cast<int>(rise > before);
            rises[block + lane] = counts != 0 ? rise : before;
          }
        }
      });
}

/// Turns `rises` into the new values, and returns whether any differs from the old. A texel that is
/// more than `reach` from the midlevel already may only come back.
BURIN_VECTORISED bool add_rises(const HeightMap::Tile& values, float gain, float midlevel,
                                float reach, HeightMap::Tile& rises) {
  const float direction = gain < 0 ? -1 : 1;
  int changed = 0;
#pragma omp simd reduction(+ : changed)
  for (std::size_t i = 0; i < rises.size(); ++i) {
    const float value = values[i];
    const float moved = value + gain * rises[i];
    const int moves =
        static_cast<int>(moved != value) & static_cast<int>(direction * (moved - midlevel) < reach);
    rises[i] = moves != 0 ? moved : value;
    changed += moves;
  }
  return changed > 0;
}

/// The prisms that reach into the dab, by the tiles that they and their gutters lie on.
std::map<int, std::vector<std::uint32_t>> prisms_by_tile(const Dab& dab,
                                                         const geometry::Stage& stage) {
  std::map<int, std::vector<std::uint32_t>> tiles;
  stage.bvh().walk(
      [&](const geometry::Box& box) {
        return glm::distance(glm::clamp(dab.centre, box.low, box.high), dab.centre) < dab.radius;
      },
      [&](std::uint32_t index) {
        const Prism& prism = stage.prisms()[index];
        if (geometry::object_of(prism) != dab.object ||
            geometry::kind_of(prism) != layout::PRISM_DISPLACED)
          return;
        geometry::for_each_tile(
            stage.displacement(dab.object).map,
            geometry::texel_bounds(geometry::footprint(prism), geometry::Stage::gutter_texels),
            [&](int tile) { tiles[tile].push_back(index); });
      });
  return tiles;
}

/// The tile with the dab, or null if the dab misses it.
HeightMap::TilePointer paint_tile(const Dab& dab, const geometry::Stage& stage, int tile,
                                  const std::vector<std::uint32_t>& prisms, Gutters& gutters) {
  const scene::Displacement& displacement = stage.displacement(dab.object);
  const HeightMap::Tile& values = *displacement.map.tile(tile);
  HeightMap::Tile rises{};
  for (const std::uint32_t index : prisms) {
    const Prism& prism = stage.prisms()[index];
    weigh_triangle({dab, prism, displacement}, geometry::footprint(prism), displacement.map, tile,
                   rises);
  }
  for (const GutterTexel& gutter : gutters.on({dab.object, tile})) {
    const float rise =
        rise_at({dab, stage.prisms()[gutter.prism], displacement}, gutter.weights.x,
                gutter.weights.y, gutter.weights.z, displacement.map.sample(gutter.shore));
    rises[gutter.offset] = std::max(rises[gutter.offset], rise);
  }

  const glm::dvec3 stretch = glm::abs(stage.scene().objects[dab.object].transform.scale);
  const auto reach = static_cast<float>(
      limits::sculpted_radii * stage.world_per_stage() /
      (std::max({stretch.x, stretch.y, stretch.z}) * std::abs(displacement.scale)));
  const bool changed = add_rises(values, dab.rise / (dab.radius * displacement.scale),
                                 displacement.midlevel, reach, rises);
  return changed ? std::make_shared<HeightMap::Tile>(rises) : nullptr;
}

}  // namespace

std::vector<LooseTile> paint_dab(const Dab& dab, const geometry::Stage& stage, Gutters& gutters) {
  const auto reached = prisms_by_tile(dab, stage);
  std::vector<LooseTile> tiles;
  tiles.reserve(reached.size());
  for (const auto& entry : reached) tiles.push_back({{dab.object, entry.first}, nullptr});
  parallel_for(tiles.size(), 48, [&](std::size_t i) {
    const int tile = tiles[i].id.tile;
    tiles[i].texels = paint_tile(dab, stage, tile, reached.at(tile), gutters);
  });
  std::erase_if(tiles, [](const LooseTile& tile) { return !tile.texels; });
  return tiles;
}

}  // namespace burin::sculpt
