#pragma once

#include "renderer/scene/scene.hpp"
#include "server/sculpt/fill/tiles.hpp"

namespace burin::sculpt {

/// A colour, roughness or metallic in overlays: its premultiplied values, and then their cover.
struct PaintGroup {
  scene::layer_channel::Channel channel;
  std::vector<scene::overlay::Channel> values;
  scene::overlay::Channel cover;
};
const std::array<PaintGroup, 3>& paint_groups();

/// One layer on one tile.
struct LayerTile {
  const Tile* height = nullptr;
  float height_gain = 1;  ///< From those to the map's values.
  scene::HeightBlend blend = scene::HeightBlend::add;
  float blend_width = 1;  ///< The lead in map values at which a blended layer's paint is full.
  std::array<TilePointer, scene::overlay::count> paint;  ///< A group without a cover is not there.
  TilePointer amounts;  ///< Its opacity times its masks; null for 1.
};

/// The layers of one tile, laid over each other from the bottom up. It shares their tiles for as
/// long as it can.
class TileStack {
 public:
  /// From the bottom layer's values, whose zero is `midlevel`.
  TileStack(TilePointer bottom, float midlevel, float weight, const Tile* amounts);

  void add(const LayerTile& layer);

  const TilePointer& heights() const { return heights_; }
  /// A tile of zeros where nothing was painted.
  TilePointer paint(scene::overlay::Channel channel) const;

 private:
  void add_paint(const LayerTile& layer, const Tile* amounts);

  float midlevel_;
  TilePointer heights_;
  std::array<TilePointer, scene::overlay::count> paint_;
};

}  // namespace burin::sculpt
