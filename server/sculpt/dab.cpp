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

/// A row of texels on one prism, relative to the dab. Each member is given for the first texel,
/// and by how much it grows from one to the next.
struct Run {
  glm::vec3 base;  ///< In radii of the dab.
  glm::vec3 base_step;
  glm::vec3 ruling;
  glm::vec3 ruling_step;
  glm::vec3 square;  ///< The ruling's squared object-space length, as a quadratic.
};

Run make_run(const Dab& dab, const Prism& prism, glm::vec3 weights, glm::vec3 step) {
  const auto product = [&](glm::vec3 a, glm::vec3 b) {
    return glm::dot(a, prism.gram_diagonal * b + prism.gram_cross * glm::vec3(b.y, b.z, b.x));
  };
  const glm::mat3 corners = prism.corners - glm::mat3(dab.centre, dab.centre, dab.centre);
  return {corners * weights / dab.radius,
          corners * step / dab.radius,
          prism.rulings * weights / dab.radius,
          prism.rulings * step / dab.radius,
          {product(weights, weights), product(weights, step) + product(step, weights),
           product(step, step)}};
}

/// `value`, or 0 for a negative one, without a branch.
float positive_part(float value) {
  return 0.5F * (value + std::abs(value));
}

/// Raises `rises` to the object-space rise of each texel, for a rise of one radius at the centre.
/// It is written in scalars and without branches, so that it compiles to vector instructions.
BURIN_VECTORISED void weigh_run(const Run& row, const glm::vec3 normal,
                                const scene::Displacement& displacement, const float* values,
                                float* rises, int count) {
  const Run run = row;  // A copy cannot alias the rises.
  const float scale = displacement.scale;
  const float midlevel = displacement.midlevel;
#pragma omp simd
  for (int i = 0; i < count; ++i) {
    const auto at = static_cast<float>(i);
    const float rx = run.ruling.x + at * run.ruling_step.x;
    const float ry = run.ruling.y + at * run.ruling_step.y;
    const float rz = run.ruling.z + at * run.ruling_step.z;
    const float object_length =
        std::sqrt(std::abs(run.square.x + at * (run.square.y + at * run.square.z)) + 1e-12F);
    const float per_length = 1 / std::sqrt(rx * rx + ry * ry + rz * rz + 1e-36F);
    const float level = (values[i] - midlevel) * scale / object_length;
    const float x = run.base.x + at * run.base_step.x + level * rx;
    const float y = run.base.y + at * run.base_step.y + level * ry;
    const float z = run.base.z + at * run.base_step.z + level * rz;

    const float inside = positive_part(1 - (x * x + y * y + z * z));
    const float cosine = (rx * normal.x + ry * normal.y + rz * normal.z) * per_length;
    const float ramp = (cosine - facing_not_at_all) * (1 / (facing_in_full - facing_not_at_all));
    const float facing = positive_part(ramp) - positive_part(ramp - 1);
    const float rise = inside * inside * inside * facing * object_length * per_length;
    rises[i] = rise > rises[i] ? rise : rises[i];
  }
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
    const geometry::Footprint triangle = geometry::footprint(prism);
    const std::optional<TexelFrame> frame = texel_frame(triangle);
    if (!frame) continue;
    geometry::for_each_run(displacement.map, tile, triangle, cover_margin,
                           [&](int offset, glm::vec2 texel, int count) {
                             weigh_run(make_run(dab, prism, frame->weights(texel), frame->per_x),
                                       dab.normal, displacement, &values[offset], &rises[offset],
                                       count);
                           });
  }
  for (const GutterTexel& gutter : gutters.on({dab.object, tile})) {
    const float value = displacement.map.sample(gutter.shore);
    weigh_run(make_run(dab, stage.prisms()[gutter.prism], gutter.weights, glm::vec3(0)), dab.normal,
              displacement, &value, &rises[gutter.offset], 1);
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
  parallel_for(tiles.size(), 16, [&](std::size_t i) {
    const int tile = tiles[i].id.tile;
    tiles[i].texels = paint_tile(dab, stage, tile, reached.at(tile), gutters);
  });
  std::erase_if(tiles, [](const LooseTile& tile) { return !tile.texels; });
  return tiles;
}

}  // namespace burin::sculpt
