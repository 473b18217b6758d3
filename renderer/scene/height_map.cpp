#include "renderer/scene/height_map.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <glm/common.hpp>
#include <map>
#include <mutex>

#include "base/parallel.hpp"

namespace burin::scene {

HeightMap::HeightMap(int width, int height, float value) : width_(width), height_(height) {
  const auto flat = std::make_shared<Tile>();
  flat->fill(value);
  rows_.assign(tile_rows(), std::make_shared<Row>(tile_columns(), flat));
}

HeightMap::HeightMap(int width, int height, const std::vector<TilePointer>& tiles)
    : width_(width), height_(height) {
  for (auto first = tiles.begin(); first != tiles.end(); first += tile_columns())
    rows_.push_back(std::make_shared<Row>(first, first + tile_columns()));
}

HeightMap::HeightMap(int width, int height, const std::function<float(int, int)>& value)
    : width_(width), height_(height) {
  std::vector<TilePointer> tiles(tile_count());
  std::map<std::uint32_t, TilePointer> flat_tiles;
  std::mutex mutex;
  parallel_for(tiles.size(), 8, [&](std::size_t index) {
    const auto tile = new_tile();
    const Rect rect = tile_rect(static_cast<int>(index));
    tile->fill(value(rect.x, rect.y));
    for (int y = rect.y; y < rect.bottom(); ++y) {
      for (int x = rect.x + (y == rect.y ? 1 : 0); x < rect.right(); ++x)
        (*tile)[offset_in_tile(x, y)] = value(x, y);
    }
    tiles[index] = tile;
    const auto bits = std::bit_cast<std::uint32_t>(tile->front());
    if (std::ranges::all_of(*tile,
                            [&](float at) { return std::bit_cast<std::uint32_t>(at) == bits; })) {
      const std::lock_guard lock(mutex);
      tiles[index] = flat_tiles.try_emplace(bits, tile).first->second;
    }
  });
  *this = HeightMap(width, height, tiles);
}

void HeightMap::replace_tiles(std::span<const int> indices, std::span<const TilePointer> tiles) {
  std::shared_ptr<Row> copy;
  for (std::size_t i = 0; i < indices.size(); ++i) {
    if (!tiles[i]) continue;
    std::shared_ptr<const Row>& row = rows_[indices[i] / tile_columns()];
    if (row != copy) row = copy = std::make_shared<Row>(*row);
    (*copy)[indices[i] % tile_columns()] = tiles[i];
  }
}

std::vector<int> HeightMap::tiles_differing(const HeightMap& other) const {
  std::vector<int> indices;
  for (int y = 0; y < tile_rows(); ++y) {
    for (int x = 0; x < tile_columns() && rows_[y] != other.rows_[y]; ++x) {
      if ((*rows_[y])[x] != (*other.rows_[y])[x]) indices.push_back(y * tile_columns() + x);
    }
  }
  return indices;
}

float HeightMap::sample_uv(glm::vec2 uv) const {
  return sample(glm::fract(uv) * glm::vec2(size()) - 0.5F);
}

Rect HeightMap::tile_rect(int tile) const {
  const Rect whole{tile % tile_columns() * tile_side, tile / tile_columns() * tile_side, tile_side,
                   tile_side};
  return whole.clipped({0, 0, width_, height_});
}

float HeightMap::sample(glm::vec2 texel) const {
  const glm::vec2 corner{std::floor(texel.x), std::floor(texel.y)};
  const glm::vec2 weight = texel - corner;
  const auto blend = [&](float a, float b, float c, float d) {
    const float below = a + weight.x * (b - a);
    return below + weight.y * (c + weight.x * (d - c) - below);
  };
  const int x0 = wrap(static_cast<int>(corner.x), width_);
  const int y0 = wrap(static_cast<int>(corner.y), height_);
  if (x0 + 1 < std::min(x0 / tile_side * tile_side + tile_side, width_) &&
      y0 + 1 < std::min(y0 / tile_side * tile_side + tile_side, height_)) {
    const float* first = &at(x0, y0);
    return blend(first[0], first[1], first[tile_side], first[tile_side + 1]);
  }
  const int x1 = wrap(x0 + 1, width_);
  const int y1 = wrap(y0 + 1, height_);
  return blend(at(x0, y0), at(x1, y0), at(x0, y1), at(x1, y1));
}

}  // namespace burin::scene
