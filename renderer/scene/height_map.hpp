#pragma once

#include <array>
#include <functional>
#include <glm/vec2.hpp>
#include <memory>
#include <span>
#include <vector>

#include "base/memory_budget.hpp"
#include "base/rect.hpp"

namespace burin::scene {

/// Wraps a texel coordinate into 0..size-1.
inline int wrap(int coordinate, int size) {
  if (coordinate >= 0 && coordinate < size) return coordinate;
  const int rest = coordinate % size;
  return rest < 0 ? rest + size : rest;
}

/// The values of a displacement map, before midlevel and scale, or of one channel that is painted
/// along with it. Row 0 is at v = 0.
///
/// Texels lie in square tiles, and tiles in rows; both are replaced and never changed. So a copy of
/// the map is a cheap snapshot that another thread may read, and two copies share all that is the
/// same in them.
class HeightMap {
 public:
  static constexpr int tile_side = 64;
  using Tile = std::array<float, std::size_t{tile_side} * tile_side>;
  using TilePointer = std::shared_ptr<const Tile>;

  /// Its values are not set. Each throws OverBudget if the process may take no more memory.
  static std::shared_ptr<Tile> new_tile() {
    claim_memory(sizeof(Tile));
    return std::make_shared_for_overwrite<Tile>();
  }
  static std::shared_ptr<Tile> copy_of(const Tile& tile) {
    claim_memory(sizeof(Tile));
    return std::make_shared<Tile>(tile);
  }

  HeightMap(int width, int height, float value);
  /// Fills the map from `value(x, y)`, which is called from several threads.
  HeightMap(int width, int height, const std::function<float(int, int)>& value);

  /// From all its tiles, in order.
  HeightMap(int width, int height, const std::vector<TilePointer>& tiles);

  glm::ivec2 size() const { return {width_, height_}; }
  int width() const { return width_; }
  int height() const { return height_; }
  int tile_columns() const { return divide_up(width_, tile_side); }
  int tile_rows() const { return divide_up(height_, tile_side); }
  int tile_count() const { return tile_columns() * tile_rows(); }
  int tile_at(int x, int y) const { return y / tile_side * tile_columns() + x / tile_side; }
  Rect tile_rect(int tile) const;
  static int offset_in_tile(int x, int y) { return y % tile_side * tile_side + x % tile_side; }

  /// The texel at x, y, which must lie inside the map.
  const float& at(int x, int y) const {
    return (*(*rows_[y / tile_side])[x / tile_side])[offset_in_tile(x, y)];
  }
  /// Bilinear value at a repeating position in texels; texel centres are at whole numbers.
  float sample(glm::vec2 texel) const;

  /// The same at a UV.
  float sample_uv(glm::vec2 uv) const;

  const TilePointer& tile(int index) const {
    return (*rows_[index / tile_columns()])[index % tile_columns()];
  }
  /// Puts in `tiles[i]` at `indices[i]`, unless it is null. The indices rise.
  void replace_tiles(std::span<const int> indices, std::span<const TilePointer> tiles);
  /// The tiles that this map does not share with another of its size, in order.
  std::vector<int> tiles_differing(const HeightMap& other) const;

  /// Whether the two share every tile.
  bool operator==(const HeightMap& other) const {
    return size() == other.size() && tiles_differing(other).empty();
  }

 private:
  using Row = std::vector<TilePointer>;

  int width_;
  int height_;
  std::vector<std::shared_ptr<const Row>> rows_;
};

}  // namespace burin::scene
