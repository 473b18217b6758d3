#include "server/sculpt/fill/tile_cache.hpp"

#include "base/limits.hpp"

namespace burin::sculpt {

std::size_t CachedTile::bytes() const {
  std::size_t tiles = 0;
  for (const auto& [id, fill] : layers) {
    for (const TilePointer* tile : {&fill.height, fill.color.data(), &fill.color[1], &fill.color[2],
                                    &fill.roughness, &fill.metallic, &fill.opacity}) {
      // Flat ones are shared by far more.
      tiles += *tile && tile->use_count() <= 2 ? 1 : 0;
    }
  }
  return sizeof(CachedTile) + tiles * sizeof(Tile) + (points ? std::span(*points).size_bytes() : 0);
}

CachedTile& TileCache::use(int tile) {
  CachedTile& cached = tiles_[tile];
  cached.last_use = ++uses_;
  return cached;
}

void TileCache::forget_layer(int id) {
  for (auto& [tile, cached] : tiles_) cached.layers.erase(id);
}

void TileCache::trim() {
  std::vector<std::pair<std::int64_t, int>> by_use;
  by_use.reserve(tiles_.size());
  for (const auto& [tile, cached] : tiles_) by_use.emplace_back(cached.last_use, tile);
  std::ranges::sort(by_use, std::greater());
  std::size_t bytes = 0;
  for (const auto& [use, tile] : by_use) {
    bytes += tiles_.at(tile).bytes();
    if (bytes > limits::fill_cache_bytes) tiles_.erase(tile);
  }
}

}  // namespace burin::sculpt
