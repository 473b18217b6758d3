#include "renderer/scene/height_map.hpp"

#include <cmath>

#include "base/parallel.hpp"

namespace burin::scene {

HeightMap::HeightMap(int width, int height, float value) : width_(width), height_(height) {
  const auto flat = std::make_shared<Tile>();
  flat->fill(value);
  tiles_.assign(static_cast<std::size_t>(tile_columns()) * tile_rows(), flat);
}

HeightMap::HeightMap(int width, int height, const std::function<float(int, int)>& value)
    : HeightMap(width, height, 0.0F) {
  parallel_for(tiles_.size(), 8, [&](std::size_t index) {
    const auto tile = std::make_shared<Tile>();
    const Rect rect = tile_rect(static_cast<int>(index));
    for (int y = rect.y; y < rect.bottom(); ++y) {
      for (int x = rect.x; x < rect.right(); ++x) (*tile)[offset_in_tile(x, y)] = value(x, y);
    }
    tiles_[index] = tile;
  });
}

Rect HeightMap::tile_rect(int tile) const {
  const Rect whole{tile % tile_columns() * tile_side, tile / tile_columns() * tile_side, tile_side,
                   tile_side};
  return whole.clipped({0, 0, width_, height_});
}

float HeightMap::sample(glm::vec2 texel) const {
  const glm::vec2 corner{std::floor(texel.x), std::floor(texel.y)};
  const glm::vec2 weight = texel - corner;
  const int x0 = wrap(static_cast<int>(corner.x), width_);
  const int y0 = wrap(static_cast<int>(corner.y), height_);
  const int x1 = wrap(x0 + 1, width_);
  const int y1 = wrap(y0 + 1, height_);
  const float below = at(x0, y0) + weight.x * (at(x1, y0) - at(x0, y0));
  const float above = at(x0, y1) + weight.x * (at(x1, y1) - at(x0, y1));
  return below + weight.y * (above - below);
}

}  // namespace burin::scene
