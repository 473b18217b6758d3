// Small tools for the tiles of maps.
#pragma once

#include "renderer/scene/height_map.hpp"

namespace burin::sculpt {

using Tile = scene::HeightMap::Tile;
using TilePointer = scene::HeightMap::TilePointer;
inline constexpr int tile_texels = std::tuple_size_v<Tile>;

/// A tile with one value all over. Those that are asked for often are shared.
TilePointer flat_tile(float value);
bool is_flat(const Tile& tile, float value);
bool has_same_bits(const Tile& a, const Tile& b);
/// The tile itself, or a shared one if it is flat.
TilePointer shared_if_flat(TilePointer tile);
/// Its values are not set.
inline std::shared_ptr<Tile> new_tile() {
  return scene::HeightMap::new_tile();
}

/// Bilinear, and quick for a much larger size.
scene::HeightMap enlarged(const scene::HeightMap& map, glm::ivec2 size);

}  // namespace burin::sculpt
