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

constexpr int lanes = 8;
using Lanes = float __attribute__((vector_size(lanes * sizeof(float))));

/// Extremes, lane by lane: rows are too short to reduce each by itself.
struct Relief {
  Lanes low = Lanes{} + 1e30F;
  Lanes high = Lanes{} - 1e30F;
  Lanes squared_step_x{};  ///< Of the largest difference between neighbours.
  Lanes squared_step_y{};
};

/// Takes in `count` texels of `row`, which has one more, and their steps to the next row.
BURIN_VECTORISED void add_row(const float* row, const float* next_row, int count, Relief& relief) {
  Relief sum = relief;
  for (int block = 0; block < count; block += lanes) {
    Lanes value;
    Lanes right;
    Lanes above;
    if (count >= lanes) {
      const int first = std::min(block, count - lanes);  // The last block overlaps the one before.
      std::memcpy(&value, row + first, sizeof value);
      std::memcpy(&right, row + first + 1, sizeof right);
      std::memcpy(&above, next_row + first, sizeof above);
    } else {
      for (int lane = 0; lane < lanes; ++lane) {
        const int at = std::min(lane, count - 1);
        value[lane] = row[at];
        right[lane] = row[at + 1];
        above[lane] = next_row[at];
      }
    }
    const Lanes across = (right - value) * (right - value);
    const Lanes up = (above - value) * (above - value);
    sum.low = value < sum.low ? value : sum.low;
    sum.high = value > sum.high ? value : sum.high;
    sum.squared_step_x = across > sum.squared_step_x ? across : sum.squared_step_x;
    sum.squared_step_y = up > sum.squared_step_y ? up : sum.squared_step_y;
  }
  relief = sum;
}

void add_relief(const scene::HeightMap& map, const Footprint& triangle, Relief& relief) {
  constexpr int side = scene::HeightMap::tile_side;
  for_each_row(
      triangle, filter_margin, texel_bounds(triangle, filter_margin),
      [&](int y, int begin, int end) {
        const int row = scene::wrap(y, map.height());
        const int next_row = scene::wrap(row + 1, map.height());
        // Texels are read in place, a tile at a time. A tile's last one has its neighbour
        // elsewhere.
        for (int count = 0; begin < end; begin += count) {
          const int x = scene::wrap(begin, map.width());
          const int inner = std::min(side - x % side, map.width() - x) - 1;
          count = std::clamp(inner, 1, end - begin);
          const std::array pair{map.at(x, row),
                                inner == 0 ? map.at(scene::wrap(x + 1, map.width()), row) : 0};
          add_row(inner == 0 ? pair.data() : &map.at(x, row), &map.at(x, next_row), count, relief);
        }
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
  glm::vec4 most(-1e30F);
  for (int lane = 0; lane < lanes; ++lane) {
    most = glm::max(most, glm::vec4(-relief.low[lane], relief.high[lane],
                                    relief.squared_step_x[lane], relief.squared_step_y[lane]));
  }
  const float first = displacement.height(-most.x);
  const float second = displacement.height(most.y);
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
  prism.slope = std::abs(displacement.scale) * std::sqrt(most.z + most.w);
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
