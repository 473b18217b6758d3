#pragma once

#include "renderer/scene/fill.hpp"
#include "server/sculpt/fill/texel_layout.hpp"

namespace burin::sculpt {

/// A fill on one tile. A channel that it does not apply is null.
struct FillTile {
  TilePointer height;  ///< In the mesh's units.
  std::array<TilePointer, 3> color;
  TilePointer roughness;
  TilePointer metallic;
  TilePointer opacity;  ///< Null where it is 1 all over.
};

/// False if the fill surely leaves the tile alone.
bool reaches(const scene::Fill& fill, const TexelLayout& layout, int tile);

/// Lays the fill's maps on the texels of a tile, filtered by their size. It may pass over those
/// at which `wanted` is 0.
FillTile project(const scene::Fill& fill, const TexelLayout& layout, const TexelPoints& points,
                 const Tile& wanted);

}  // namespace burin::sculpt
