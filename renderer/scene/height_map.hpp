#pragma once

#include <array>
#include <functional>
#include <glm/vec2.hpp>
#include <memory>
#include <vector>

#include "base/rect.hpp"

namespace burin::scene {

/// Wraps a texel coordinate into 0..size-1.
inline int wrap(int coordinate, int size) {
  if (coordinate >= 0 && coordinate < size) return coordinate;
  const int rest = coordinate % size;
  return rest < 0 ? rest + size : rest;
}

/// The values of a displacement map, before midlevel and scale. Row 0 is at v = 0.
///
/// Texels lie in square tiles that are replaced and never changed. So a copy of the map is a cheap
/// snapshot that another thread may read, and an undo step needs only the tiles that it replaced.
class HeightMap {
 public:
  static constexpr int tile_side = 64;
  using Tile = std::array<float, std::size_t{tile_side} * tile_side>;
  using TilePointer = std::shared_ptr<const Tile>;

  HeightMap(int width, int height, float value);
  /// Fills the map from `value(x, y)`, which is called from several threads.
  HeightMap(int width, int height, const std::function<float(int, int)>& value);

  int width() const { return width_; }
  int height() const { return height_; }
  int tile_columns() const { return divide_up(width_, tile_side); }
  int tile_rows() const { return divide_up(height_, tile_side); }
  int tile_count() const { return static_cast<int>(tiles_.size()); }
  int tile_at(int x, int y) const { return y / tile_side * tile_columns() + x / tile_side; }
  Rect tile_rect(int tile) const;
  static int offset_in_tile(int x, int y) { return y % tile_side * tile_side + x % tile_side; }

  /// The texel at x, y, which must lie inside the map.
  const float& at(int x, int y) const { return (*tiles_[tile_at(x, y)])[offset_in_tile(x, y)]; }
  /// Bilinear value at a repeating position in texels; texel centres are at whole numbers.
  float sample(glm::vec2 texel) const;

  const TilePointer& tile(int index) const { return tiles_[index]; }
  /// Exchanges a tile of the map with `other`.
  void swap_tile(int index, TilePointer& other) { tiles_[index].swap(other); }

 private:
  int width_;
  int height_;
  std::vector<TilePointer> tiles_;
};

}  // namespace burin::scene
