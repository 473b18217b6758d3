#include "server/sculpt/gutters.hpp"

#include <algorithm>
#include <glm/gtx/component_wise.hpp>

#include "renderer/geometry/texel_frame.hpp"

namespace burin::sculpt {
namespace {

using geometry::cover_margin;
using geometry::Footprint;
using geometry::texel_frame;
using geometry::TexelFrame;
using scene::HeightMap;

/// Islands whose distances from a texel differ by less, in texels, are equally near.
constexpr float same_distance = 0.05F;
/// Beyond this weight, a point on a small triangle's plane says little about the surface.
constexpr float farthest_weight = 4;

GutterTexel nearest_edge_point(const Footprint& triangle, glm::vec2 texel) {
  GutterTexel nearest{};
  float least = 1e30F;
  for (int i = 0; i < 3; ++i) {
    const glm::vec2 edge = triangle[(i + 1) % 3] - triangle[i];
    const float along = std::clamp(
        glm::dot(texel - triangle[i], edge) / std::max(glm::dot(edge, edge), 1e-20F), 0.0F, 1.0F);
    const glm::vec2 point = triangle[i] + along * edge;
    if (glm::distance(point, texel) >= least) continue;
    least = glm::distance(point, texel);
    nearest = {.weights = glm::vec3(0), .island_edge = point};
    nearest.weights[i] = 1 - along;
    nearest.weights[(i + 1) % 3] = along;
  }
  return nearest;
}

std::vector<GutterTexel> find_gutter(const geometry::PreparedScene& prepared, geometry::TileId id) {
  const HeightMap& map = prepared.displacement(id.object).map;
  const auto for_each_triangle = [&](const auto& visit) {
    for (const std::uint32_t index : prepared.prisms_on(id)) {
      const layout::Prism& prism = prepared.prisms()[index];
      if (geometry::kind_of(prism) == layout::PRISM_DISPLACED)
        visit(index, geometry::footprint(prism));
    }
  };

  // Each texel's distance from the nearest triangle; negative where one covers it.
  HeightMap::Tile least;
  least.fill(1e30F);
  for_each_triangle([&](std::uint32_t, const Footprint& triangle) {
    if (!texel_frame(triangle)) return;
    geometry::for_each_run(
        map, id.tile, triangle, cover_margin,
        [&](int offset, glm::vec2, int count) { std::fill_n(&least[offset], count, -1); });
  });
  if (std::ranges::max(least) < 0) return {};

  std::vector<std::pair<float, GutterTexel>> candidates;
  for_each_triangle([&](std::uint32_t index, const Footprint& triangle) {
    const std::optional<TexelFrame> frame = texel_frame(triangle);
    geometry::for_each_run(
        map, id.tile, triangle, geometry::PreparedScene::gutter_texels,
        [&](int offset, glm::vec2 texel, int count) {
          for (const int end = offset + count; offset < end; ++offset, ++texel.x) {
            if (least[offset] < 0) continue;
            GutterTexel gutter = nearest_edge_point(triangle, texel);
            const float distance = glm::distance(gutter.island_edge, texel);
            if (distance > least[offset] + same_distance) continue;
            least[offset] = std::min(least[offset], distance);
            gutter.offset = offset;
            gutter.prism = index;
            if (frame && glm::compMax(glm::abs(frame->weights(texel))) < farthest_weight) {
              gutter.weights = frame->weights(texel);
            }
            candidates.emplace_back(distance, gutter);
          }
        });
  });

  std::vector<GutterTexel> gutters;
  for (const auto& [distance, gutter] : candidates) {
    if (distance <= least[gutter.offset] + same_distance) gutters.push_back(gutter);
  }
  return gutters;
}

}  // namespace

Gutters::Gutters(const geometry::PreparedScene& prepared)
    : prepared_(prepared),
      tiles_(prepared.first_tile(static_cast<int>(prepared.scene().objects.size()))) {}

const std::vector<GutterTexel>& Gutters::on(geometry::TileId id) {
  auto& tile = tiles_[prepared_.first_tile(id.object) + id.tile];
  if (!tile) tile = find_gutter(prepared_, id);
  return *tile;
}

}  // namespace burin::sculpt
