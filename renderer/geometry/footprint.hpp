// Which texels lie under a prism.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <glm/geometric.hpp>

#include "base/rect.hpp"
#include "renderer/geometry/prisms.hpp"

namespace burin::geometry {

/// A triangle in texel coordinates, which may reach beyond the map and then repeat.
using Footprint = std::array<glm::vec2, 3>;

/// A bilinear sample reads texels up to 1 away; the rest is for the overlap of prisms.
inline constexpr float filter_margin = 1.05F;

/// For a seam, the edge on its near side.
inline Footprint footprint(const layout::Prism& prism) {
  const int last = kind_of(prism) == layout::PRISM_SEAM ? 1 : 2;
  return {{{prism.texel_x[0], prism.texel_y[0]},
           {prism.texel_x[1], prism.texel_y[1]},
           {prism.texel_x[last], prism.texel_y[last]}}};
}

/// The side of a texel on the base mesh, in render units, as a mean over all directions.
inline float texel_size(const layout::Prism& prism) {
  const Footprint texels = footprint(prism);
  const glm::vec2 a = texels[1] - texels[0];
  const glm::vec2 b = texels[2] - texels[0];
  const glm::vec3 edge = prism.corners[1] - prism.corners[0];
  if (kind_of(prism) == layout::PRISM_SEAM)
    return glm::length(edge) / std::max(glm::length(a), 1e-6F);
  return std::sqrt(glm::length(glm::cross(edge, prism.corners[2] - prism.corners[0])) /
                   std::max(std::abs(a.x * b.y - a.y * b.x), 1e-12F));
}

/// Calls `visit` with the footprint of a triangle, or with those of both sides of a seam.
template <typename Visit>
void for_each_footprint(const layout::Prism& prism, const Visit& visit) {
  visit(footprint(prism));
  if (kind_of(prism) != layout::PRISM_SEAM) return;
  const glm::vec2 end(prism.corners[2].y, prism.rulings[2].y);
  visit(Footprint{{{prism.corners[2].x, prism.rulings[2].x}, end, end}});
}

/// The texels within `margin` of the triangle's bounds.
inline Rect texel_bounds(const Footprint& triangle, float margin) {
  const glm::ivec2 low =
      glm::ceil(glm::min(triangle[0], glm::min(triangle[1], triangle[2])) - margin);
  const glm::ivec2 high =
      glm::floor(glm::max(triangle[0], glm::max(triangle[1], triangle[2])) + margin);
  return Rect::between(low.x, low.y, high.x + 1, high.y + 1);
}

/// Calls `visit(y, begin, end)` for each row of the texels in `bounds` that lie within `margin` of
/// the triangle along both axes. `bounds` must lie within texel_bounds for that margin.
template <typename Visit>
void for_each_row(const Footprint& triangle, float margin, const Rect& bounds, const Visit& visit) {
  // Each edge, moved out by the margin, limits the rows on the left or on the right; the bounds do
  // the work of a level one. Limits are lines in y, measured from the corner of the bounds.
  const glm::vec2 corner(bounds.x, bounds.y);
  const glm::vec2 first = triangle[1] - triangle[0];
  const glm::vec2 second = triangle[2] - triangle[0];
  const bool turns_left = first.x * second.y > first.y * second.x;
  const auto width = static_cast<float>(bounds.width);
  glm::vec3 slopes(0);
  glm::vec3 lefts(-1e30F);
  glm::vec3 rights(1e30F);
  for (int i = 0; i < 3; ++i) {
    const glm::vec2 from = triangle[i] - corner;
    const glm::vec2 along = triangle[(i + 1) % 3] - triangle[i];
    if (std::abs(along.y) < 1e-4F) continue;
    slopes[i] = along.x / along.y;
    const float start = from.x - from.y * slopes[i];
    const float padding = margin * (1 + std::abs(slopes[i]));
    if ((along.y > 0) == turns_left) {
      rights[i] = start + padding;
    } else {
      lefts[i] = start - padding;
    }
  }
  for (int row = 0; row < bounds.height; ++row) {
    const glm::vec3 shift = slopes * static_cast<float>(row);
    const glm::vec3 left = lefts + shift;
    const glm::vec3 right = rights + shift;
    // Truncation rounds down what is not negative, and is far quicker than floor and ceil.
    const float before_end = width - std::max(left.x, std::max(left.y, left.z));
    const float after_begin = 1 + std::min(right.x, std::min(right.y, right.z));
    const int begin =
        bounds.right() - static_cast<int>(std::min(std::max(before_end, 0.0F), width));
    const int end = bounds.x + static_cast<int>(std::min(std::max(after_begin, 0.0F), width));
    if (begin < end) visit(bounds.y + row, begin, end);
  }
}

/// Calls `visit(offset, texel, count)` for each run of such texels in one tile. `offset` is where
/// the run starts in the tile, and `texel` the same place in the triangle's own coordinates.
template <typename Visit>
void for_each_run(const scene::HeightMap& map, int tile, const Footprint& triangle, float margin,
                  const Visit& visit) {
  const Rect bounds = texel_bounds(triangle, margin);
  const Rect home = map.tile_rect(tile);
  // The triangle may meet several repeats of the tile.
  const int left = bounds.x - scene::wrap(bounds.x - home.x, map.width());
  const int top = bounds.y - scene::wrap(bounds.y - home.y, map.height());
  for (int y0 = top; y0 < bounds.bottom(); y0 += map.height()) {
    for (int x0 = left; x0 < bounds.right(); x0 += map.width()) {
      for_each_row(triangle, margin, bounds.clipped({x0, y0, home.width, home.height}),
                   [&](int y, int begin, int end) {
                     visit(scene::HeightMap::offset_in_tile(begin - x0, y - y0),
                           glm::vec2(begin, y), end - begin);
                   });
    }
  }
}

/// Calls `visit(tile)` for the tiles under `texels`, which repeat. A tile may come twice.
template <typename Visit>
void for_each_tile(const scene::HeightMap& map, const Rect& texels, const Visit& visit) {
  const auto to_next_tile = [](int at, int size) {
    return std::min(scene::HeightMap::tile_side - at % scene::HeightMap::tile_side, size - at);
  };
  for (int dy = 0; dy < std::min(texels.height, map.height());) {
    const int y = scene::wrap(texels.y + dy, map.height());
    for (int dx = 0; dx < std::min(texels.width, map.width());) {
      const int x = scene::wrap(texels.x + dx, map.width());
      visit(map.tile_at(x, y));
      dx += to_next_tile(x, map.width());
    }
    dy += to_next_tile(y, map.height());
  }
}

}  // namespace burin::geometry
