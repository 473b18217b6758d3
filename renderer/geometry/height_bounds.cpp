#include "renderer/geometry/height_bounds.hpp"

#include <glm/geometric.hpp>
#include <glm/gtx/component_wise.hpp>
#include <vector>

#include "renderer/geometry/footprint.hpp"

namespace burin::geometry {
namespace {

/// Where rulings cancel the surface is undefined; this keeps the levels finite there.
constexpr float shortest_ruling = 0.02F;

struct Relief {
  float low = 1e30F;
  float high = -1e30F;
  float step_x = 0;  ///< The largest difference between neighbours.
  float step_y = 0;
};

void add_relief(const scene::HeightMap& map, const Footprint& triangle, Relief& relief) {
  thread_local std::vector<float> buffer;
  for_each_row(triangle, filter_margin, texel_bounds(triangle, filter_margin),
               [&](int y, int begin, int end) {
                 const int count = end - begin;
                 buffer.resize(std::max<std::size_t>(buffer.size(), 2 * count + 1));
                 float* row = buffer.data();
                 float* next_row = row + count + 1;
                 map.copy_row(begin, y, count, row);
                 map.copy_row(begin, y + 1, count, next_row);
                 row[count] = row[count - 1];
                 float low = relief.low;
                 float high = relief.high;
                 float step_x = relief.step_x;
                 float step_y = relief.step_y;
#pragma omp simd reduction(min : low) reduction(max : high, step_x, step_y)
                 for (int i = 0; i < count; ++i) {
                   const float value = row[i];
                   const float across = std::abs(row[i + 1] - value);
                   const float up = std::abs(next_row[i] - value);
                   low = value < low ? value : low;
                   high = value > high ? value : high;
                   step_x = across > step_x ? across : step_x;
                   step_y = up > step_y ? up : step_y;
                 }
                 relief = {low, high, step_x, step_y};
               });
}

int corner_count(const layout::Prism& prism) {
  return kind_of(prism) == layout::PRISM_SEAM ? 2 : 3;
}

/// Bounds on the object-space length of any ruling in the prism.
std::pair<float, float> ruling_lengths(const layout::Prism& prism) {
  const bool is_seam = kind_of(prism) == layout::PRISM_SEAM;
  const glm::vec3 squares =
      is_seam ? glm::vec3(prism.gram_diagonal.x, prism.gram_diagonal.y, prism.gram_diagonal.y)
              : prism.gram_diagonal;
  const float least_square = glm::compMin(squares);
  const float least_product =
      std::min(least_square, (is_seam ? prism.gram_cross.x : glm::compMin(prism.gram_cross)) / 2);
  // The weights' products sum to 1, and their squares to at least 1/3.
  const float shortest = least_product + (least_square - least_product) / 3;
  return {std::sqrt(std::max(shortest, shortest_ruling * shortest_ruling)),
          std::sqrt(std::max(glm::compMax(squares), shortest_ruling * shortest_ruling))};
}

}  // namespace

void fit_height_bounds(layout::Prism& prism, const scene::Displacement& displacement) {
  Relief relief;
  for_each_footprint(
      prism, [&](const Footprint& triangle) { add_relief(displacement.map, triangle, relief); });
  const float first = displacement.height(relief.low);
  const float second = displacement.height(relief.high);
  const float low = std::min(first, second);
  const float high = std::max(first, second);
  const auto [shortest, longest] = ruling_lengths(prism);
  prism.low = std::min(low / shortest, low / longest);
  prism.high = std::max(high / shortest, high / longest);

  // The caps must lie clear of the surface, even where it is flat.
  const float stage_per_level =
      std::max({glm::length(prism.rulings[0]), glm::length(prism.rulings[1]), 1e-30F});
  const float size = glm::distance(prism.corners[0], prism.corners[1]) / stage_per_level;
  const float room = 1e-3F * (std::max(std::abs(prism.low), std::abs(prism.high)) + size);
  prism.low -= room;
  prism.high += room;
  prism.slope = std::abs(displacement.scale) * std::hypot(relief.step_x, relief.step_y);
}

Box prism_box(const layout::Prism& prism) {
  Box box;
  for (int i = 0; i < corner_count(prism); ++i) {
    box.add(prism.corners[i] + prism.low * prism.rulings[i]);
    box.add(prism.corners[i] + prism.high * prism.rulings[i]);
  }
  const float reach = std::max(glm::compMax(glm::abs(box.low)), glm::compMax(glm::abs(box.high)));
  const float overlap = kind_of(prism) == layout::PRISM_FLAT ? 1e-5F : 3e-4F;
  return box.grown(overlap * glm::compMax(box.size()) + 2e-6F * (reach + 1));
}

}  // namespace burin::geometry
