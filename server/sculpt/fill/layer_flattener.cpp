#include "server/sculpt/fill/layer_flattener.hpp"

#include <numeric>

#include "base/parallel.hpp"

namespace burin::sculpt {
namespace {

namespace overlay = scene::overlay;
using scene::HeightMap;

/// Work on more tiles is no stroke, and would only flush the cache.
constexpr std::size_t most_cached_tiles = 160;
/// A blended layer's paint is full once it leads by this share of its depth, or of the map's range.
constexpr float fill_blend_width = 0.05F;
constexpr float painted_blend_width = 0.002F;

bool needs_points(const Layer& layer) {
  return layer.fill || !layer.compositing.masks.empty();
}

bool has_same_settings(const Layer& a, const Layer& b) {
  return a.visible == b.visible && a.strength == b.strength && a.fill == b.fill &&
         a.compositing == b.compositing;
}

const Layer* layer_with(const SculptObject& sculpted, int id) {
  const auto found = std::ranges::find(sculpted.layers, id, &Layer::id);
  return found == sculpted.layers.end() ? nullptr : &*found;
}

/// Fills have their own depth, so they need a scale even where the object has none.
HeightScale scale_of(const SculptObject& sculpted) {
  const bool needs_one = std::abs(sculpted.scale) < 1e-20F &&
                         std::ranges::any_of(sculpted.layers, [](const Layer& layer) {
                           return layer.fill.has_value();
                         });
  return {needs_one ? 1 : sculpted.scale, sculpted.midlevel, sculpted.udims};
}

std::vector<int> all_tiles(const HeightMap& map) {
  std::vector<int> tiles(map.tile_count());
  std::iota(tiles.begin(), tiles.end(), 0);
  return tiles;
}

/// One that is absent is 0 all over.
void add_differing(const std::optional<HeightMap>& a, const std::optional<HeightMap>& b,
                   std::vector<int>& tiles) {
  if (a && b) std::ranges::copy(a->tiles_differing(*b), std::back_inserter(tiles));
  if (a.has_value() == b.has_value()) return;
  const HeightMap& map = a ? *a : *b;
  const Tile* blank = nullptr;
  for (int tile = 0; tile < map.tile_count(); ++tile) {
    if (map.tile(tile).get() == blank || is_flat(*map.tile(tile), 0)) {
      blank = map.tile(tile).get();
    } else {
      tiles.push_back(tile);
    }
  }
}

}  // namespace

struct LayerFlattener::TileWork {
  const TexelPoints& points(const TexelLayout& layout) {
    if (!cached().points) cached().points = layout.points(tile);
    return cached().points.value();
  }
  CachedTile& cached() { return kept ? *kept : own; }

  int tile;
  CachedTile* kept;
  CachedTile own;
  std::size_t next_layer = 0;
  std::optional<TileStack> stack;
  TilePointer shown_mask;
};

bool LayerFlattener::fits(const SculptObject& sculpted) const {
  return sculpted_ && sculpted_->object.mesh == sculpted.object.mesh &&
         sculpted_->map_size() == sculpted.map_size() && sculpted_->udims == sculpted.udims;
}

void LayerFlattener::add_touched(const Layer& layer, std::vector<int>& tiles) const {
  if (!layer.fill && layer.compositing.blend == scene::HeightBlend::add) {
    add_differing(layer.values, std::nullopt, tiles);
    for (const PaintGroup& group : paint_groups())
      add_differing(layer.paint[group.cover], std::nullopt, tiles);
    return;
  }
  for (int tile = 0; tile < layer.values.tile_count(); ++tile) {
    if (!layer.fill || !layout_ || reaches(*layer.fill, *layout_, tile)) tiles.push_back(tile);
  }
}

std::vector<int> LayerFlattener::find_stale(const SculptObject& sculpted,
                                            std::optional<int> shown_mask) const {
  const SculptObject& old = sculpted_.value();
  std::vector<int> tiles;
  std::vector<const Layer*> order;
  for (const Layer& layer : sculpted.layers) {
    const Layer* before = layer_with(old, layer.id);
    if (before) order.push_back(before);
    if (before && has_same_settings(layer, *before)) {
      add_differing(layer.values, before->values, tiles);
      for (int channel = 0; channel < overlay::count; ++channel)
        add_differing(layer.paint[channel], before->paint[channel], tiles);
      continue;
    }
    if (layer.id == shown_mask || &layer == sculpted.layers.data()) return all_tiles(layer.values);
    add_touched(layer, tiles);
    if (before) add_touched(*before, tiles);
  }
  for (const Layer& before : old.layers) {
    if (!layer_with(sculpted, before.id)) add_touched(before, tiles);
  }
  if (!std::ranges::is_sorted(order) || order.empty() || order[0] != old.layers.data() ||
      (shown_mask && shown_mask != shown_mask_) || old.midlevel != sculpted.midlevel ||
      old.scale != sculpted.scale || scale_of(sculpted).scale != scale_.scale)
    return all_tiles(sculpted.layers[0].values);
  std::ranges::sort(tiles);
  tiles.erase(std::unique(tiles.begin(), tiles.end()), tiles.end());
  return tiles;
}

scene::Object LayerFlattener::flatten(const SculptObject& sculpted, std::optional<int> shown_mask,
                                      const std::stop_token& stop) {
  try {
    if (!fits(sculpted)) {
      masks_.clear();  // They refer to the layout.
      *this = {};
    }
    if (!layout_ && std::ranges::any_of(sculpted.layers, needs_points))
      layout_ =
          std::make_unique<TexelLayout>(sculpted.object.mesh, sculpted.udims, sculpted.map_size());
    std::vector<int> stale =
        sculpted_ ? find_stale(sculpted, shown_mask) : all_tiles(sculpted.layers[0].values);
    for (std::size_t i = 0; sculpted_ && i < sculpted_->layers.size(); ++i) {
      const Layer& before = sculpted_->layers[i];
      const Layer* now = layer_with(sculpted, before.id);
      if (!now || now->fill != before.fill || now->compositing.masks != before.compositing.masks)
        cache_.forget_layer(before.id);
    }
    const HeightScale scale = scale_of(sculpted);
    if (scale.scale != scale_.scale || scale.midlevel != scale_.midlevel) masks_.clear();
    scale_ = scale;
    sculpted_ = sculpted;
    shown_mask_ = shown_mask;
    if (update_masks()) stale = all_tiles(sculpted.layers[0].values);
    evaluate(stale, stop);
  } catch (...) {
    masks_.clear();
    *this = {};
    throw;
  }
  scene::Object object = sculpted.object;
  object.displacement = {heights_.value(), scale_.scale, scale_.midlevel, scale_.udims};
  for (int channel = 0; channel < overlay::count; ++channel) {
    if (paint_[channel]) object.overlays[channel] = paint_[channel];
  }
  return object;
}

bool LayerFlattener::is_active(const Layer& layer) const {
  return layer.visible || layer.id == shown_mask_;
}

bool LayerFlattener::update_masks() {
  std::map<MaskId, std::unique_ptr<SurfaceMask>> masks;
  bool is_any_new = false;
  for (const Layer& layer : sculpted_.value().layers) {
    for (const scene::Mask& mask : layer.compositing.masks) {
      const MaskId id(layer.id, mask.type, mask.size);
      if (!mask.reads_surface() || !is_active(layer) || masks.contains(id)) continue;
      const auto make =
          mask.type == scene::MaskType::occlusion ? make_occlusion_mask : make_curvature_mask;
      is_any_new |= !masks_.contains(id);
      masks[id] = masks_.contains(id) ? std::move(masks_.at(id)) : make(mask, *layout_, scale_);
    }
  }
  masks_ = std::move(masks);
  return is_any_new;
}

float LayerFlattener::reach() const {
  float most = 0;
  for (const auto& [id, mask] : masks_) most = std::max(most, mask->reach());
  return most;
}

void LayerFlattener::evaluate(const std::vector<int>& stale, const std::stop_token& stop) {
  const std::vector<Layer>& layers = sculpted_.value().layers;
  const bool is_cached = layout_ && stale.size() <= most_cached_tiles;
  std::map<int, TileWork> work;
  std::vector<TileWork*> list;
  const auto add = [&](int tile) {
    if (work.contains(tile)) return;
    CachedTile* kept =
        is_cached && work.size() < 2 * most_cached_tiles ? &cache_.use(tile) : nullptr;
    list.push_back(&work.emplace(tile, TileWork{tile, kept}).first->second);
  };
  std::ranges::for_each(stale, add);

  for (std::size_t end = 0; end <= layers.size(); ++end) {
    std::vector<SurfaceMask*> masks;
    for (const auto& [id, mask] : masks_) {
      if (end < layers.size() && std::get<0>(id) == layers[end].id) masks.push_back(mask.get());
    }
    if (masks.empty() && end < layers.size()) continue;
    parallel_for(list.size(), layout_ ? 1 : 16, [&](std::size_t i) {
      if (stop.stop_requested()) throw Error("the evaluation of the layers was stopped");
      TileWork& each = *list[i];
      advance(each, end);
      const TilePointer below = each.stack ? each.stack->heights() : flat_tile(scale_.midlevel);
      for (SurfaceMask* mask : masks) mask->take(each.tile, each.points(*layout_), below);
      each.own = {};
    });
    for (SurfaceMask* mask : masks) std::ranges::for_each(mask->finish(), add);
  }
  collect(work);
  work.clear();
  cache_.trim();
}

FillTile LayerFlattener::evaluate_plain(const Layer& layer, TileWork& work) const {
  if (!needs_points(layer)) return {};
  if (!layout_->has_faces(work.tile) || (layer.fill && !reaches(*layer.fill, *layout_, work.tile)))
    return {.opacity = layer.fill ? flat_tile(0) : nullptr};
  if (work.cached().layers.contains(layer.id)) return work.cached().layers.at(layer.id);

  const TexelPoints& points = work.points(*layout_);
  std::shared_ptr<Tile> amounts;
  for (const scene::Mask& mask : layer.compositing.masks) {
    if (mask.reads_surface()) continue;
    if (!amounts) amounts = scene::HeightMap::copy_of(*flat_tile(1));
    apply_plain_mask(mask, *layout_, points, *amounts);
  }
  FillTile result;
  if (layer.fill && !(amounts && is_flat(*amounts, 0)))
    result = project(*layer.fill, *layout_, points, amounts ? *amounts : *flat_tile(1));
  for (int i = 0; amounts && result.opacity && i < tile_texels; ++i)
    (*amounts)[i] *= (*result.opacity)[i];
  if (amounts) result.opacity = shared_if_flat(amounts);
  if (work.kept) work.kept->layers[layer.id] = result;
  return result;
}

TilePointer LayerFlattener::find_amounts(const Layer& layer, TilePointer amounts,
                                         TileWork& work) const {
  std::shared_ptr<Tile> own;
  const auto to_change = [&]() -> Tile& {
    if (!own) amounts = own = scene::HeightMap::copy_of(amounts ? *amounts : *flat_tile(1));
    return *own;
  };
  if (amounts && is_flat(*amounts, 0)) return amounts;
  if (const auto& map = layer.paint[overlay::layer_mask];
      map && !is_flat(*map->tile(work.tile), 0)) {
    Tile& shares = to_change();
    const Tile& hidden = *map->tile(work.tile);
    for (int i = 0; i < tile_texels; ++i) shares[i] *= 1 - hidden[i];
  }
  for (const scene::Mask& mask : layer.compositing.masks) {
    if (!mask.reads_surface()) continue;
    const TilePointer below = work.stack ? work.stack->heights() : flat_tile(scale_.midlevel);
    Tile values;
    masks_.at({layer.id, mask.type, mask.size})
        ->evaluate(work.points(*layout_), *below, to_change(), values);
    apply_levels(mask, values, to_change());
  }
  return amounts;
}

void LayerFlattener::advance(TileWork& work, std::size_t end) const {
  const SculptObject& sculpted = sculpted_.value();
  for (; work.next_layer < end; ++work.next_layer) {
    const Layer& layer = sculpted.layers[work.next_layer];
    const FillTile plain = is_active(layer) ? evaluate_plain(layer, work) : FillTile{};
    LayerTile own{.blend = layer.compositing.blend,
                  .amounts = is_active(layer) ? find_amounts(layer, plain.opacity, work) : nullptr};
    if (layer.id == shown_mask_) work.shown_mask = own.amounts ? own.amounts : flat_tile(1);
    if (layer.compositing.opacity != 1 && layer.visible) {
      const auto faded = scene::HeightMap::copy_of(own.amounts ? *own.amounts : *flat_tile(1));
      for (float& amount : *faded) amount *= layer.compositing.opacity;
      own.amounts = faded;
    }

    const float painted_gain = scale_.scale == sculpted.scale && layer.visible ? layer.strength : 0;
    const TilePointer& values = layer.values.tile(work.tile);
    if (!work.stack) {
      work.stack.emplace(values, scale_.midlevel, painted_gain, own.amounts.get());
    } else if (layer.fill) {
      own.height = plain.height.get();
      own.height_gain = layer.strength / scale_.scale;
      own.blend_width =
          std::max(fill_blend_width * std::abs(layer.fill->depth), 1e-15F) / scale_.scale;
    } else {
      own.height = values.get();
      own.height_gain = painted_gain;
      own.blend_width = std::copysign(painted_blend_width, scale_.scale);
    }
    if (!layer.visible) continue;

    for (int channel = 0; channel < overlay::count; ++channel) {
      if (const auto& map = layer.paint[channel]) own.paint[channel] = map->tile(work.tile);
    }
    if (plain.color[0]) {
      std::ranges::copy(plain.color, own.paint.begin());
      own.paint[overlay::cover] = flat_tile(1);
    }
    if (plain.roughness)
      std::tie(own.paint[overlay::roughness], own.paint[overlay::roughness_cover]) =
          std::pair(plain.roughness, flat_tile(1));
    if (plain.metallic)
      std::tie(own.paint[overlay::metallic], own.paint[overlay::metallic_cover]) =
          std::pair(plain.metallic, flat_tile(1));
    work.stack->add(own);
  }
}

void LayerFlattener::collect(const std::map<int, TileWork>& done) {
  const SculptObject& sculpted = sculpted_.value();
  std::vector<int> indices;
  indices.reserve(done.size());
  for (const auto& entry : done) indices.push_back(entry.first);
  // A tile with the same values stays, so that nothing is uploaded or drawn for it.
  const auto update = [&](std::optional<HeightMap>& map, bool is_there, const auto& tile_of) {
    if (!is_there) return map.reset();
    const bool is_new = !map;
    if (is_new) map = sculpted.blank_map();
    std::vector<TilePointer> tiles(indices.size());
    parallel_for(tiles.size(), 32, [&](std::size_t i) {
      tiles[i] = tile_of(done.at(indices[i]));
      const TilePointer& old = map->tile(indices[i]);
      if (tiles[i] == old || (layout_ && !is_new && has_same_bits(*tiles[i], *old)))
        tiles[i] = nullptr;
    });
    map->replace_tiles(indices, tiles);
  };

  update(heights_, true, [](const TileWork& work) { return work.stack.value().heights(); });
  for (const PaintGroup& group : paint_groups()) {
    const bool is_there = std::ranges::any_of(
        sculpted.layers, [&](const Layer& layer) { return layer.channels()[group.channel]; });
    std::vector<overlay::Channel> channels = group.values;
    channels.push_back(group.cover);
    for (const overlay::Channel channel : channels)
      update(paint_[channel], is_there,
             [&](const TileWork& work) { return work.stack.value().paint(channel); });
  }
  update(paint_[overlay::layer_mask], shown_mask_ && layer_with(sculpted, *shown_mask_),
         [](const TileWork& work) {
           const auto greys = scene::HeightMap::copy_of(*work.shown_mask);
           for (float& grey : *greys) grey = shown_mask_black + shown_mask_range * grey;
           return shared_if_flat(greys);
         });
}

}  // namespace burin::sculpt
