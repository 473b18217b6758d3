#include "server/sculpt/edits.hpp"

#include <algorithm>

#include "base/limits.hpp"
#include "protocol/client_messages.hpp"
#include "renderer/scene/base_json.hpp"
#include "renderer/scene/scene_json.hpp"
#include "server/sculpt/layer_edits.hpp"
#include "server/sculpt/region_mask.hpp"

namespace burin::sculpt {
namespace {

using scene::HeightMap;

void change_mask(Document& document, const JsonReader& message) {
  SculptObject& sculpted = displaced_object(document, message);
  std::optional<HeightMap>& mask = sculpted.object.overlays[scene::overlay::mask];
  if (message["action"].choice({"clear", "invert"}) == 0) {
    mask.reset();
  } else {
    invert_mask(mask, sculpted);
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
  scene::patch_base(object, message);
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
                                                           {"mask_region", mask_region},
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
