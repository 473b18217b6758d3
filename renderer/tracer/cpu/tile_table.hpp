#pragma once

#include "renderer/scene/height_map.hpp"

namespace burin::tracer::cpu {

/// A map as one flat list of pointers to its tiles, so that kernels read the host's texels in
/// place. It shares the tiles with the map, and so keeps them alive.
class TileTable {
 public:
  explicit TileTable(const scene::HeightMap& map) : map_(map), columns_(map.tile_columns()) {
    tiles_.reserve(map.tile_count());
    for (int tile = 0; tile < map.tile_count(); ++tile) tiles_.push_back(map.tile(tile)->data());
  }

  /// Goes over to another map, at the cost of the rows of tiles that differ.
  void update(const scene::HeightMap& map) {
    if (map.size() != size()) {
      *this = TileTable(map);
      return;
    }
    for (const int tile : map_.tiles_differing(map)) tiles_[tile] = map.tile(tile)->data();
    map_ = map;
  }

  glm::ivec2 size() const { return map_.size(); }
  int columns() const { return columns_; }
  const float* const* tiles() const { return tiles_.data(); }

  /// The texel at x, y, which must lie inside the map.
  const float& at(unsigned x, unsigned y) const {
    constexpr unsigned side = scene::HeightMap::tile_side;
    return tiles_[y / side * columns_ + x / side][y % side * side + x % side];
  }

 private:
  scene::HeightMap map_;
  int columns_;
  std::vector<const float*> tiles_;
};

}  // namespace burin::tracer::cpu
