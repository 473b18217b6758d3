#include "renderer/geometry/height_bounds.hpp"

#include <cstring>
#include <glm/geometric.hpp>
#include <glm/gtx/component_wise.hpp>

#include "base/vectorised.hpp"
#include "renderer/geometry/footprint.hpp"

namespace burin::geometry {
namespace {

/// Where rulings cancel the surface is undefined; this keeps the levels finite there.
constexpr float shortest_ruling = 0.02F;

constexpr int tile_side = scene::HeightMap::tile_side;

/// Extremes, lane by lane: rows are too short to reduce each by itself.
struct HeightExtremes {
  Lanes low = Lanes{} + 1e30F;
  Lanes high = Lanes{} - 1e30F;
  Lanes squared_step_x{};  ///< Of the largest difference between neighbours.
  Lanes squared_step_y{};
};

/// Takes in the texels from `begin` to `end` of a tile's row, with their steps to the next column
/// and the next row. No load leaves the row, which has `tile_side` texels.
void add_run(const float* row, const float* next_row, int begin, int end, HeightExtremes& relief) {
  for (int block = begin; block < end; block += lane_count) {
    const int first = std::min(block, tile_side - 1 - lane_count);
    Lanes value;
    Lanes right;
    Lanes above;
    std::memcpy(&value, row + first, sizeof value);
    std::memcpy(&right, row + first + 1, sizeof right);
    std::memcpy(&above, next_row + first, sizeof above);
    const Lanes column = lane_numbers + static_cast<float>(first);
    const auto counts = (column >= static_cast<float>(begin)) & (column < static_cast<float>(end));
    const Lanes across = (right - value) * (right - value);
    const Lanes up = (above - value) * (above - value);
    relief.low = (counts & (value < relief.low)) ? value : relief.low;
    relief.high = (counts & (value > relief.high)) ? value : relief.high;
    relief.squared_step_x =
        (counts & (across > relief.squared_step_x)) ? across : relief.squared_step_x;
    relief.squared_step_y = (counts & (up > relief.squared_step_y)) ? up : relief.squared_step_y;
  }
}

/// The greatest of: minus the value, the value, and the squared steps along x and along y.
BURIN_VECTORISED glm::vec4 extremes_under(const scene::HeightMap& map, const Footprint& triangle) {
  HeightExtremes relief;
  glm::vec4 most(-1e30F);
  for_each_row(triangle, filter_margin, texel_bounds(triangle, filter_margin),
               [&](int y, int begin, int end) {
                 const int row = scene::wrap(y, map.height());
                 const int next_row = scene::wrap(row + 1, map.height());
                 while (begin < end) {
                   const int x = scene::wrap(begin, map.width());
                   const int left = x / tile_side * tile_side;
                   const int last = std::min(left + tile_side, map.width()) - 1;
                   add_run(&map.at(left, row), &map.at(left, next_row), x - left,
                           std::min(x + end - begin, last) - left, relief);
                   begin += last + 1 - x;
                   if (begin > end) break;
                   // The tile's last texel has its neighbour elsewhere.
                   const float value = map.at(last, row);
                   const glm::vec2 steps =
                       glm::vec2(map.at(scene::wrap(last + 1, map.width()), row),
                                 map.at(last, next_row)) -
                       value;
                   most = glm::max(most, glm::vec4(-value, value, steps * steps));
                 }
               });
  for (int lane = 0; lane < lane_count; ++lane) {
    most = glm::max(most, glm::vec4(-relief.low[lane], relief.high[lane],
                                    relief.squared_step_x[lane], relief.squared_step_y[lane]));
  }
  return most;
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
  glm::vec4 most(-1e30F);
  for_each_footprint(prism, [&](const Footprint& triangle) {
    most = glm::max(most, extremes_under(displacement.map, triangle));
  });
  const float first = displacement.height(-most.x);
  const float second = displacement.height(most.y);
  const float low = std::min(first, second);
  const float high = std::max(first, second);
  const auto [shortest, longest] = ruling_lengths(prism);
  prism.low = std::min(low / shortest, low / longest);
  prism.high = std::max(high / shortest, high / longest);

  // The caps must lie clear of the surface, even where it is flat.
  const float render_per_level =
      std::max({glm::length(prism.rulings[0]), glm::length(prism.rulings[1]),
                glm::length(prism.rulings[corner_count(prism) - 1]), 1e-30F});
  const float size = glm::distance(prism.corners[0], prism.corners[1]) / render_per_level;
  const float padding = 1e-3F * (std::max(std::abs(prism.low), std::abs(prism.high)) + size);
  prism.low -= padding;
  prism.high += padding;
  prism.slope = std::abs(displacement.scale) * std::sqrt(most.z + most.w);
}

Box prism_box(const layout::Prism& prism) {
  Box box;
  for (int i = 0; i < corner_count(prism); ++i) {
    box.add(prism.corners[i] + prism.low * prism.rulings[i]);
    box.add(prism.corners[i] + prism.high * prism.rulings[i]);
  }
  return box.grown(prism_padding(prism, box));
}

float prism_padding(const layout::Prism& prism, const Box& corners) {
  const float reach = glm::compMax(glm::max(glm::abs(corners.low), glm::abs(corners.high)));
  const float overlap = kind_of(prism) == layout::PRISM_FLAT ? 1e-5F : 3e-4F;
  return overlap * glm::compMax(corners.size()) + 2e-6F * (reach + 1);
}

}  // namespace burin::geometry
