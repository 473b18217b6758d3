#include "server/sculpt/fill/tile_stack.hpp"

#include "base/vectorised.hpp"

namespace burin::sculpt {
namespace {

/// Replaces each value by `next(value, index)`, in place if nobody else has the tile.
template <typename Next>
BURIN_VECTORISED void change_values(TilePointer& tile, const Next next) {
  const float* from = tile->data();
  const std::shared_ptr<Tile> own =
      tile.use_count() == 1 ? std::const_pointer_cast<Tile>(tile) : new_tile();
  float* to = own->data();
#pragma omp simd
  for (int i = 0; i < tile_texels; ++i) to[i] = next(from[i], i);
  tile = own;
}

/// How far the layer is beyond the surface, where its blend takes it.
BURIN_VECTORISED void find_leads(const LayerTile& layer, float midlevel, const Tile& heights,
                                 const Tile& amounts, Tile& rises, Tile& covers) {
  // The width's sign is that of the map's scale.
  const float way = (layer.blend == scene::HeightBlend::higher ? 1.0F : -1.0F) / layer.blend_width;
  const float gain = layer.height_gain;
  const float* own = layer.height->data();
#pragma omp simd
  for (int i = 0; i < tile_texels; ++i) {
    const float rise = midlevel + gain * own[i] - heights[i];
    const float lead = rise * way;
    rises[i] = choose(lead > 0, rise, 0) * amounts[i];
    covers[i] = choose(lead > 0, choose(lead < 1, lead, 1), 0) * amounts[i];
  }
}

}  // namespace

const std::array<PaintGroup, 3>& paint_groups() {
  using namespace scene::overlay;
  static const std::array<PaintGroup, 3> groups{
      {{scene::layer_channel::color, {red, green, blue}, cover},
       {scene::layer_channel::roughness, {roughness}, roughness_cover},
       {scene::layer_channel::metallic, {metallic}, metallic_cover}}};
  return groups;
}

TileStack::TileStack(TilePointer bottom, float midlevel, float weight, const Tile* amounts)
    : midlevel_(midlevel), heights_(std::move(bottom)) {
  if (weight == 1 && !amounts) return;
  const TilePointer ones = flat_tile(1);
  change_values(heights_, [=, shares = (amounts ? *amounts : *ones).data()](float value, int i) {
    return midlevel + weight * shares[i] * (value - midlevel);
  });
}

void TileStack::add(const LayerTile& layer) {
  const TilePointer amounts = layer.amounts ? layer.amounts : flat_tile(1);
  if (is_flat(*amounts, 0)) return;
  if (layer.height && layer.blend != scene::HeightBlend::add) {
    Tile rises;
    Tile covers;
    find_leads(layer, midlevel_, *heights_, *amounts, rises, covers);
    change_values(heights_, [by = rises.data()](float value, int i) { return value + by[i]; });
    return add_paint(layer, &covers);
  }
  if (layer.height && layer.height_gain != 0 && !is_flat(*layer.height, 0)) {
    // Adding 0 would turn -0 into 0, and an untouched texel keeps its bits.
    change_values(heights_, [gain = layer.height_gain, own = layer.height->data(),
                             shares = amounts->data()](float value, int i) {
      return choose(own[i] == 0, value, value + gain * shares[i] * own[i]);
    });
  }
  add_paint(layer, is_flat(*amounts, 1) ? nullptr : amounts.get());
}

void TileStack::add_paint(const LayerTile& layer, const Tile* amounts) {
  const TilePointer ones = flat_tile(1);
  for (const PaintGroup& group : paint_groups()) {
    const TilePointer& cover = layer.paint[group.cover];
    if (!cover || is_flat(*cover, 0)) continue;
    const bool replaces = !amounts && (cover == ones || !paint_[group.cover]);
    const auto lay = [&](scene::overlay::Channel channel) {
      const TilePointer own = layer.paint[channel] ? layer.paint[channel] : flat_tile(0);
      TilePointer& below = paint_[channel];
      if (replaces) below = own;
      // An opaque layer over its own value changes nothing.
      if (replaces || (cover == ones && below == own)) return;
      if (!below) below = flat_tile(0);
      change_values(below, [values = own->data(), covers = cover->data(),
                            shares = (amounts ? *amounts : *ones).data()](float value, int i) {
        return value + shares[i] * (values[i] - covers[i] * value);
      });
    };
    std::ranges::for_each(group.values, lay);
    lay(group.cover);
  }
}

TilePointer TileStack::paint(scene::overlay::Channel channel) const {
  return paint_[channel] ? shared_if_flat(paint_[channel]) : flat_tile(0);
}

}  // namespace burin::sculpt
