#include "server/sculpt/edits.hpp"

#include <algorithm>
#include <limits>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "protocol/client_messages.hpp"
#include "renderer/scene/scene_json.hpp"

namespace burin::sculpt {
namespace {

using scene::HeightMap;

SculptObject& displaced_object(Document& document, const JsonReader& message) {
  SculptObject& sculpted = document.object_named(message["object"].name());
  if (sculpted.layers.empty())
    throw BadEdit("\"{}\" has no displacement map", sculpted.object.name);
  return sculpted;
}

struct LayerPlace {
  SculptObject& sculpted;
  int index;

  LayerPlace(Document& document, const JsonReader& message)
      : LayerPlace(document, document.find_layer(static_cast<int>(
                                 message["layer"].integer(0, std::numeric_limits<int>::max())))) {}
  LayerPlace(Document& document, std::pair<int, int> found)
      : sculpted(document.objects[found.first]), index(found.second) {}

  Layer take_out() const {
    if (index == 0) throw BadEdit("the bottom layer cannot be moved, merged or removed");
    Layer layer = std::move(sculpted.layers[index]);
    sculpted.layers.erase(sculpted.layers.begin() + index);
    return layer;
  }
};

void add_layer(Document& document, const JsonReader& message) {
  SculptObject& sculpted = displaced_object(document, message);
  if (sculpted.layers.size() == limits::object_layers)
    throw BadEdit("an object may have {} layers; merge some", limits::object_layers);
  std::string name = message["name"] ? message["name"].name() : "";
  for (int number = 1; name.empty(); ++number) {
    name = fmt::format("Layer {}", number);
    if (std::ranges::count(sculpted.layers, name, &Layer::name) > 0) name.clear();
  }
  sculpted.layers.push_back(
      {.id = document.next_id++, .name = name, .values = sculpted.blank_map()});
}

void set_layer(Document& document, const JsonReader& message) {
  const LayerPlace place(document, message);
  Layer& layer = place.sculpted.layers[place.index];
  if (message["name"]) layer.name = message["name"].name();
  if (message["visible"]) layer.visible = message["visible"].boolean();
  if (message["strength"])
    layer.strength = static_cast<float>(
        message["strength"].number(-limits::layer_strength, limits::layer_strength));
}

void move_layer(Document& document, const JsonReader& message) {
  const LayerPlace place(document, message);
  Layer layer = place.take_out();
  std::vector<Layer>& layers = place.sculpted.layers;
  layers.insert(layers.begin() + message["index"].integer(1, std::ssize(layers)), std::move(layer));
}

void merge_layer(Document& document, const JsonReader& message) {
  const LayerPlace place(document, message);
  Layer upper = place.take_out();
  Layer& lower = place.sculpted.layers[place.index - 1];
  if (!upper.visible || !lower.visible) throw BadEdit("show both layers before you merge them");
  const std::array pair{lower, std::move(upper)};
  std::vector<HeightMap::TilePointer> tiles(lower.values.tile_count());
  parallel_for(tiles.size(), 32, [&](std::size_t tile) {
    tiles[tile] =
        sum_tile(pair, place.index == 1 ? place.sculpted.midlevel : 0, static_cast<int>(tile));
  });
  lower.values = HeightMap(lower.values.width(), lower.values.height(), tiles);
  lower.strength = 1;
}

void remove_layer(Document& document, const JsonReader& message) {
  LayerPlace(document, message).take_out();
}

void change_mask(Document& document, const JsonReader& message) {
  SculptObject& sculpted = displaced_object(document, message);
  std::optional<HeightMap>& mask = sculpted.object.overlays[scene::overlay::mask];
  if (message["action"].choice({"clear", "invert"}) == 0) {
    mask.reset();
  } else if (mask) {
    mask =
        HeightMap(mask->width(), mask->height(), [&](int x, int y) { return 1 - mask->at(x, y); });
  } else {
    mask = sculpted.blank_map(1);
  }
}

void set_object(Document& document, const JsonReader& message) {
  Warnings ignored;
  SculptObject& sculpted = document.object_named(message["object"].name());
  scene::Object& object = sculpted.object;
  if (message["name"] && message["name"].name() != object.name) {
    const std::string name = message["name"].name();
    if (std::ranges::any_of(document.objects,
                            [&](const SculptObject& other) { return other.object.name == name; }))
      throw BadEdit("there is an object \"{}\" already", name);
    object.name = name;
  }
  scene::patch(object.transform, message["transform"], ignored);
  if (const JsonReader scale = message["displacement"]["scale"])
    displaced_object(document, message).scale =
        static_cast<float>(scale.number(-limits::coordinate, limits::coordinate));
  if (message["flip_v"] && message["flip_v"].boolean() != object.flip_v) scene::flip_v(object);
  for (int slot = 0; slot < object.slot_count(); ++slot) {
    if (message["slot"] && message["slot"].integer(0, object.slot_count() - 1) != slot) continue;
    scene::Material& material = object.material_at(slot);
    scene::patch(material, message["material"], ignored);
    material.cutout = material.cutout && material.color_map;
  }
}

void remove_object(Document& document, const JsonReader& message) {
  const int id = document.object_named(message["object"].name()).id;
  if (document.objects.size() == 1) throw BadEdit("a project needs at least one object");
  std::erase_if(document.objects, [&](const SculptObject& sculpted) { return sculpted.id == id; });
}

void set_scene(Document& document, const JsonReader& message) {
  Warnings ignored;
  scene::patch(document.camera, message["camera"], ignored);
  scene::patch(document.environment, message["environment"], ignored);
  scene::patch(document.render, message["render"], ignored);
  if (!message["lights"]) return;
  document.lights.clear();
  for (const JsonReader& light : message["lights"].items(limits::scene_lights))
    document.lights.push_back(scene::read_light(light, ignored));
}

struct EditHandler {
  std::string_view name;
  void (*apply)(Document&, const JsonReader& message);
};

constexpr auto edit_handlers = std::to_array<EditHandler>({{"layer_add", add_layer},
                                                           {"layer_set", set_layer},
                                                           {"layer_move", move_layer},
                                                           {"layer_merge", merge_layer},
                                                           {"layer_remove", remove_layer},
                                                           {"mask", change_mask},
                                                           {"object_set", set_object},
                                                           {"object_remove", remove_object},
                                                           {"scene_set", set_scene}});
static_assert(std::ranges::equal(edit_handlers, protocol::Edit::names, {}, &EditHandler::name),
              "give each name in protocol::Edit a handler here, in the same order");

}  // namespace

Document edited(Document document, const JsonReader& message) {
  constexpr const auto& names = protocol::Edit::names;
  edit_handlers.at(message["type"].choice({names.begin(), names.end()})).apply(document, message);
  return document;
}

}  // namespace burin::sculpt
