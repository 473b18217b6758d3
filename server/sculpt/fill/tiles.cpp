#include "server/sculpt/fill/tiles.hpp"

#include <bit>
#include <cmath>
#include <cstring>
#include <map>
#include <mutex>

#include "base/parallel.hpp"
#include "base/vectorised.hpp"

namespace burin::sculpt {
namespace {

constexpr std::size_t shared_flat_tiles = 64;
constexpr int side = scene::HeightMap::tile_side;

/// Where one tile's rows or columns lie in a smaller map.
struct EnlargingTaps {
  EnlargingTaps(int first, int large, int small) {
    const float step = static_cast<float>(small) / static_cast<float>(large);
    const auto place = [&](int i) { return (static_cast<float>(first + i) + 0.5F) * step - 0.5F; };
    start = static_cast<int>(std::floor(place(0)));
    for (int i = 0; i < side; ++i) {
      before[i] = static_cast<int>(std::floor(place(i))) - start;
      shares[i] = place(i) - std::floor(place(i));
    }
  }

  int count() const { return before.back() + 2; }

  int start;
  std::array<int, side> before{};  ///< From the start.
  std::array<float, side> shares{};
};

BURIN_VECTORISED TilePointer enlarged_tile(const scene::HeightMap& map,
                                           const EnlargingTaps& columns,
                                           const EnlargingTaps& rows) {
  std::vector<float> source;
  source.reserve(static_cast<std::size_t>(rows.count()) * columns.count());
  for (int y = 0; y < rows.count(); ++y) {
    const int row = scene::wrap(rows.start + y, map.height());
    for (int x = 0; x < columns.count(); ++x)
      source.push_back(map.at(scene::wrap(columns.start + x, map.width()), row));
  }
  if (std::ranges::count(source, source[0]) == std::ssize(source)) return flat_tile(source[0]);

  std::vector<std::array<float, side>> wide(rows.count());
  for (std::size_t y = 0; y < wide.size(); ++y) {
    for (int x = 0; x < side; ++x) {
      const float* pair = &source[y * columns.count() + columns.before[x]];
      wide[y][x] = pair[0] + columns.shares[x] * (pair[1] - pair[0]);
    }
  }
  const std::shared_ptr<Tile> tile = new_tile();
  float* out = tile->data();
  for (int y = 0; y < side; ++y, out += side) {
    const float* below = wide[rows.before[y]].data();
    const float* above = wide[rows.before[y] + 1].data();
    const float share = rows.shares[y];
#pragma omp simd
    for (int x = 0; x < side; ++x) out[x] = below[x] + share * (above[x] - below[x]);
  }
  return tile;
}

TilePointer filled_tile(float value) {
  const std::shared_ptr<Tile> tile = new_tile();
  tile->fill(value);
  return tile;
}

}  // namespace

TilePointer flat_tile(float value) {
  static const TilePointer zeros = filled_tile(0);
  static const TilePointer ones = filled_tile(1);
  if (value == 0 || value == 1) return value == 0 ? zeros : ones;
  static std::mutex mutex;
  static std::map<std::uint32_t, TilePointer> others;
  const std::lock_guard lock(mutex);
  if (others.size() == shared_flat_tiles) others.clear();
  TilePointer& tile = others[std::bit_cast<std::uint32_t>(value)];
  if (!tile) tile = filled_tile(value);
  return tile;
}

bool is_flat(const Tile& tile, float value) {
  for (const float* row = tile.data(); row != tile.data() + tile.size(); row += side) {
    int others = 0;
#pragma omp simd reduction(+ : others)
    for (int x = 0; x < side; ++x) others += static_cast<int>(row[x] != value);
    if (others > 0) return false;
  }
  return true;
}

bool has_same_bits(const Tile& a, const Tile& b) {
  // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the same bits are what is meant.
  return std::memcmp(a.data(), b.data(), sizeof(Tile)) == 0;
}

TilePointer shared_if_flat(TilePointer tile) {
  return is_flat(*tile, tile->front()) ? flat_tile(tile->front()) : std::move(tile);
}

scene::HeightMap enlarged(const scene::HeightMap& map, glm::ivec2 size) {
  const scene::HeightMap grid(size.x, size.y, 0.0F);
  std::vector<TilePointer> tiles(grid.tile_count());
  parallel_for(tiles.size(), 16, [&](std::size_t tile) {
    const Rect home = grid.tile_rect(static_cast<int>(tile));
    tiles[tile] = enlarged_tile(map, {home.x, size.x, map.width()}, {home.y, size.y, map.height()});
  });
  return {size.x, size.y, tiles};
}

}  // namespace burin::sculpt
