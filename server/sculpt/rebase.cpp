#include "server/sculpt/rebase.hpp"

#include <algorithm>
#include <bit>
#include <set>
#include <unordered_set>

#include "base/limits.hpp"

namespace burin::sculpt {
namespace {

using scene::HeightMap;

[[noreturn]] void conflict() {
  throw BadEdit("that step cannot be taken without undoing what has been done since");
}

template <typename Value>
void carry(Value& now, const Value& from, const Value& to) {
  if (from != to) now = to;
}

void carry_map(HeightMap& now, const HeightMap& from, const HeightMap& to, float lowest,
               float highest) {
  if (from == to) return;
  if (now.size() != from.size() || to.size() != from.size()) conflict();
  const std::vector<int> changed = from.tiles_differing(to);
  std::vector<HeightMap::TilePointer> tiles;
  for (const int tile : changed) {
    tiles.push_back(to.tile(tile));
    if (now.tile(tile) == from.tile(tile)) continue;
    const auto merged = scene::HeightMap::copy_of(*now.tile(tile));
    for (std::size_t i = 0; i < merged->size(); ++i) {
      float& value = (*merged)[i];
      const float before = (*from.tile(tile))[i];
      const float after = (*to.tile(tile))[i];
      if (std::bit_cast<int>(value) == std::bit_cast<int>(before)) {
        value = after;
      } else if (before != after) {
        value = std::clamp(value + (after - before), lowest, highest);
      }
    }
    tiles.back() = merged;
  }
  now.replace_tiles(changed, tiles);
}

/// For things with ids: removals, changes, additions, and then the order.
template <typename Item, typename CarryItem>
void carry_list(std::vector<Item>& now, const std::vector<Item>& from, const std::vector<Item>& to,
                const CarryItem& carry_item) {
  const auto find = [](auto& list, const Item& item) {
    return std::ranges::find(list, item.id, &Item::id);
  };
  std::vector<std::ptrdiff_t> new_places;
  for (const Item& before : from) {
    const auto after = find(to, before);
    const auto current = find(now, before);
    if (after == to.end()) {
      if (current != now.end() && *current != before) conflict();
      if (current != now.end()) now.erase(current);
      continue;
    }
    new_places.push_back(after - to.begin());
    if (*after == before) continue;
    if (current == now.end()) conflict();
    if (*current == before) {
      *current = *after;
    } else {
      carry_item(*current, before, *after);
    }
  }
  for (auto item = to.begin(); item != to.end(); ++item) {
    if (find(from, *item) == from.end() && find(now, *item) == now.end())
      now.insert(now.begin() + std::min(item - to.begin(), std::ssize(now)), *item);
  }
  if (!std::ranges::is_sorted(new_places))
    std::ranges::stable_sort(now, {},
                             [&](const Item& item) { return find(to, item) - to.begin(); });
}

void carry_overlays(scene::Overlays& now, const scene::Overlays& from, const scene::Overlays& to) {
  for (int channel = 0; channel < scene::overlay::count; ++channel) {
    std::optional<HeightMap>& map = now[channel];
    const std::optional<HeightMap>& before = from[channel];
    const std::optional<HeightMap>& after = to[channel];
    if (before == after) continue;
    if (map == before) {
      map = after;
      continue;
    }
    const glm::ivec2 size = (before ? before : after).value().size();
    const HeightMap blank(size.x, size.y, 0.0F);
    if (!map) map = blank;
    carry_map(*map, before.value_or(blank), after.value_or(blank), 0, 1);
  }
}

/// Setting by setting, so that one person's undo keeps another's change to the same fill.
void carry_fill(scene::Fill& now, const scene::Fill& from, const scene::Fill& to) {
  using scene::Fill;
  const auto carry_all = [&](auto... members) {
    (carry(now.*members, from.*members, to.*members), ...);
  };
  carry_all(&Fill::channels, &Fill::projection, &Fill::axis, &Fill::size, &Fill::rotation,
            &Fill::offset, &Fill::depth, &Fill::midlevel, &Fill::color, &Fill::roughness,
            &Fill::metallic, &Fill::own_colors, &Fill::position, &Fill::direction);
  if (from.maps != to.maps)
    std::tie(now.maps, now.pattern, now.text, now.font) =
        std::tie(to.maps, to.pattern, to.text, to.font);
}

void carry_layer(Layer& now, const Layer& from, const Layer& to) {
  carry(now.name, from.name, to.name);
  carry(now.strength, from.strength, to.strength);
  carry(now.visible, from.visible, to.visible);
  carry(now.compositing.opacity, from.compositing.opacity, to.compositing.opacity);
  carry(now.compositing.blend, from.compositing.blend, to.compositing.blend);
  carry(now.compositing.masks, from.compositing.masks, to.compositing.masks);
  if (now.fill && from.fill && to.fill) {
    carry_fill(*now.fill, *from.fill, *to.fill);
  } else if (now.fill || from.fill || to.fill) {
    conflict();  // A merge has turned the fill into paint.
  }
  carry_map(now.values, from.values, to.values, -1e30F, 1e30F);
  carry_overlays(now.paint, from.paint, to.paint);
}

void carry_object(SculptObject& now, const SculptObject& from, const SculptObject& to) {
  // Texels mean the same only under the same UVs and at the same size.
  const auto layout = [](const SculptObject& sculpted) {
    return std::tuple(sculpted.object.mesh,
                      sculpted.layers.empty() ? glm::ivec2(0) : sculpted.map_size(),
                      sculpted.midlevel, sculpted.udims);
  };
  const bool changes_texels =
      from.layers != to.layers || from.object.overlays != to.object.overlays;
  if (layout(from) != layout(to) || (changes_texels && layout(now) != layout(from))) conflict();
  carry(now.object.name, from.object.name, to.object.name);
  carry(now.object.transform, from.object.transform, to.object.transform);
  carry(now.object.up, from.object.up, to.object.up);
  carry(now.object.unit, from.object.unit, to.object.unit);
  carry(now.object.material, from.object.material, to.object.material);
  carry(now.object.more_materials, from.object.more_materials, to.object.more_materials);
  carry(now.scale, from.scale, to.scale);
  carry_list(now.layers, from.layers, to.layers, carry_layer);
  carry_overlays(now.object.overlays, from.object.overlays, to.object.overlays);
}

/// Every map of a document by its owner's id and its channel, and every other large thing's size.
struct MemoryIndex {
  explicit MemoryIndex(const Document& document) {
    for (const SculptObject& sculpted : document.objects) {
      for (const Layer& layer : sculpted.layers) add(layer);
      for (int channel = 0; channel < scene::overlay::count; ++channel) {
        if (const auto& map = sculpted.object.overlays[channel])
          maps[{sculpted.id, channel}] = &*map;
      }
      const scene::Mesh& mesh = *sculpted.object.mesh;
      others[&mesh] =
          std::span(mesh.vertices).size_bytes() + std::span(mesh.triangles).size_bytes();
      for (int slot = 0; slot < sculpted.object.slot_count(); ++slot) {
        const scene::Material& material = sculpted.object.material_at(slot);
        for (const scene::MaterialMapKind& kind : scene::material_maps) {
          if (const auto& image = material.*kind.map)
            others[image.get()] = std::span(image->pixels).size_bytes();
        }
      }
    }
    if (const auto& sky = document.environment.map)
      others[sky.get()] = std::span(sky->pixels).size_bytes();
    for (const auto& [name, stamp] : document.stamps) {
      others[stamp.shape.tile(0).get()] = stamp.shape.tile_count() * sizeof(HeightMap::Tile);
      add(stamp.colors);
    }
  }

  template <typename Texture>
  void add(const std::shared_ptr<const Texture>& texture) {
    if (texture) others[texture.get()] = std::span(texture->levels[0].pixels).size_bytes() * 4 / 3;
  }

  void add(const Layer& layer) {
    maps[{layer.id, -1}] = &layer.values;
    for (int channel = 0; channel < scene::overlay::count; ++channel) {
      if (const auto& map = layer.paint[channel]) maps[{layer.id, channel}] = &*map;
    }
    for (const scene::Mask& mask : layer.compositing.masks) add(mask.image);
    if (!layer.fill) return;
    add(layer.fill->maps.color);
    for (const scene::GreyFillMap& map : scene::grey_fill_maps) add(layer.fill->maps.*map.texture);
  }

  std::map<std::pair<int, int>, const HeightMap*> maps;
  std::map<const void*, std::size_t> others;
};

}  // namespace

Document rebase(const Document& now, const Document& from, const Document& to) {
  Document result = now;
  carry(result.camera, from.camera, to.camera);
  carry(result.lights, from.lights, to.lights);
  carry(result.environment, from.environment, to.environment);
  carry(result.render, from.render, to.render);
  carry(result.warnings, from.warnings, to.warnings);
  for (const auto& [name, stamp] : from.stamps) {
    if (!to.stamps.contains(name)) result.stamps.erase(name);
  }
  for (const auto& [name, stamp] : to.stamps) {
    if (!from.stamps.contains(name) || from.stamps.at(name) != stamp)
      result.stamps.insert_or_assign(name, stamp);
  }
  carry_list(result.objects, from.objects, to.objects, carry_object);

  std::set<std::string_view> names;
  for (const SculptObject& sculpted : result.objects) names.insert(sculpted.object.name);
  // A project of format 1 may have had all its layers before its paint became one.
  const auto is_overfull = [](const SculptObject& sculpted) {
    return sculpted.layers.size() > limits::object_layers + 1;
  };
  if (names.empty() || names.size() != result.objects.size() ||
      names.size() > limits::scene_objects || result.stamps.size() > limits::stamps ||
      std::ranges::any_of(result.objects, is_overfull)) {
    conflict();
  }
  return result;
}

std::size_t bytes_only_in(const Document& document, const Document& other) {
  const MemoryIndex own(document);
  const MemoryIndex others(other);
  std::unordered_set<const void*> tiles;
  for (const auto& [key, map] : own.maps) {
    const auto found = others.maps.find(key);
    if (found != others.maps.end() && found->second->size() == map->size()) {
      for (const int tile : map->tiles_differing(*found->second))
        tiles.insert(map->tile(tile).get());
    } else {
      for (int tile = 0; tile < map->tile_count(); ++tile) tiles.insert(map->tile(tile).get());
    }
  }
  std::size_t bytes = tiles.size() * sizeof(HeightMap::Tile);
  for (const auto& [thing, size] : own.others) bytes += others.others.contains(thing) ? 0 : size;
  return bytes;
}

}  // namespace burin::sculpt
