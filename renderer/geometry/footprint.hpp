// Which texels lie under a prism.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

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
/// the triangle along both axes.
template <typename Visit>
void for_each_row(const Footprint& triangle, float margin, const Rect& bounds, const Visit& visit) {
  for (int y = bounds.y; y < bounds.bottom(); ++y) {
    float left = 1e30F;
    float right = -1e30F;
    for (int i = 0; i < 3; ++i) {
      // Clip the edge to the band around this row.
      glm::vec2 a = triangle[i];
      glm::vec2 b = triangle[(i + 1) % 3];
      if (a.y > b.y) std::swap(a, b);
      const float from = std::max(a.y, static_cast<float>(y) - margin);
      const float to = std::min(b.y, static_cast<float>(y) + margin);
      if (from > to) continue;
      const float slope = b.y > a.y ? (b.x - a.x) / (b.y - a.y) : 0;
      const float x0 = a.x + (from - a.y) * slope;
      const float x1 = b.x + (to - b.y) * slope;
      left = std::min({left, x0, x1});
      right = std::max({right, x0, x1});
    }
    if (left > right) continue;
    const int begin = std::max(static_cast<int>(std::ceil(left - margin)), bounds.x);
    const int end = std::min(static_cast<int>(std::floor(right + margin)) + 1, bounds.right());
    if (begin < end) visit(y, begin, end);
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
