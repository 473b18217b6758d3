#include "server/sculpt/layer_edits.hpp"

#include <limits>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "renderer/formats/fill_maps.hpp"
#include "renderer/scene/fill_json.hpp"
#include "renderer/textures/fill_settings.hpp"
#include "server/sculpt/flatten.hpp"

namespace burin::sculpt {
namespace {

using scene::HeightMap;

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

void set_compositing(const Document& document, const SculptObject& sculpted, Layer& layer,
                     const JsonReader& message) {
  const auto find_image = [&](const JsonReader& settings, scene::Mask& mask) {
    mask.image_name = settings["image"].name();
    const std::vector<scene::Mask>& masks = layer.compositing.masks;
    if (const auto own = std::ranges::find(masks, mask.image_name, &scene::Mask::image_name);
        own != masks.end()) {
      mask.image = own->image;
    } else if (document.stamps.contains(mask.image_name)) {
      mask.image = std::make_shared<scene::GreyTexture>(
          formats::to_grey_texture(document.stamps.at(mask.image_name).shape));
    } else {
      throw BadEdit("there is no image mask or stamp \"{}\"", mask.image_name);
    }
  };
  Warnings ignored;
  scene::patch(layer.compositing, message, *sculpted.object.mesh, find_image, ignored);
  if (layer.id == sculpted.layers[0].id && layer.compositing.blend != scene::HeightBlend::add)
    throw BadEdit("the bottom layer has nothing below it to blend with");
}

/// What a fill is made of says the most about it.
std::string default_name(const SculptObject& sculpted, const Layer& layer, const Layer* images) {
  if (images) return images->name;
  for (const std::string_view line :
       split(layer.fill ? std::string_view(layer.fill->text) : "", '\n')) {
    if (!line.empty()) return as_name(line);
  }
  if (layer.fill && !layer.fill->pattern.empty()) {
    std::string name = layer.fill->pattern;
    name[0] = static_cast<char>(std::toupper(name[0]));
    return name;
  }
  for (int number = 1;; ++number) {
    std::string name = fmt::format("{} {}", layer.fill ? "Fill" : "Layer", number);
    if (std::ranges::count(sculpted.layers, name, &Layer::name) == 0) return name;
  }
}

/// The object up to a layer, with the paint of only the last two.
scene::Object flatten_up_to(SculptObject sculpted, int end) {
  sculpted.layers.erase(sculpted.layers.begin() + end, sculpted.layers.end());
  for (int index = 0; index < end - 2; ++index) {
    Layer& layer = sculpted.layers[index];
    const auto hidden = layer.paint[scene::overlay::layer_mask];
    layer.paint = {};
    layer.paint[scene::overlay::layer_mask] = hidden;
    if (layer.fill) layer.fill->channels = {layer.fill->channels[scene::layer_channel::height]};
  }
  return flatten(sculpted);
}

bool only_adds(const Layer& layer) {
  return !layer.fill && layer.compositing.masks.empty() &&
         layer.compositing.blend == scene::HeightBlend::add;
}

}  // namespace

SculptObject& displaced_object(Document& document, const JsonReader& message) {
  SculptObject& sculpted = document.object_named(message["object"].name());
  if (sculpted.layers.empty())
    throw BadEdit("\"{}\" has no displacement map", sculpted.object.name);
  return sculpted;
}

void invert_mask(std::optional<HeightMap>& mask, const SculptObject& sculpted) {
  mask = mask ? HeightMap(mask->width(), mask->height(),
                          [&](int x, int y) { return 1 - mask->at(x, y); })
              : sculpted.blank_map(1);
}

int add_layer(Document& document, SculptObject& sculpted, const JsonReader& settings,
              const Layer* images) {
  if (sculpted.layers.size() >= limits::object_layers)
    throw BadEdit("an object may have {} layers; merge some", limits::object_layers);
  Layer layer{.id = document.next_id++, .values = sculpted.blank_map()};
  if (images || settings["fill"]) {
    const scene::Fill given = images ? images->fill.value() : scene::Fill{};
    layer.fill =
        textures::make_fill(given.maps, given.midlevel, settings["fill"], *sculpted.object.mesh);
  }
  set_compositing(document, sculpted, layer, settings);
  layer.name = settings["name"] ? settings["name"].name() : default_name(sculpted, layer, images);
  const auto count = std::ssize(sculpted.layers);
  const auto index = settings["index"] ? settings["index"].integer(1, count) : count;
  return sculpted.layers.insert(sculpted.layers.begin() + index, std::move(layer))->id;
}

void set_layer_map(Document& document, int layer, std::string_view kind, const Layer& images) {
  const LayerPlace place(document, document.find_layer(layer));
  Layer& target = place.sculpted.layers[place.index];
  const scene::Fill& given = images.fill.value();
  if (kind == "mask") {
    std::vector<scene::Mask>& masks = target.compositing.masks;
    if (masks.size() == limits::layer_masks)
      throw BadEdit("a layer may have {} masks; remove one", limits::layer_masks);
    std::string name = images.name;
    for (int copy = 2; std::ranges::count(masks, name, &scene::Mask::image_name) > 0; ++copy)
      name = as_name(fmt::format("{} {}", copy, images.name));
    masks.push_back(
        {.type = scene::MaskType::image, .image_name = name, .image = given.maps.opacity});
    return;
  }
  if (!target.fill) throw BadEdit("the layer \"{}\" is no fill, so it has no maps", target.name);
  if (given.maps.height && (!target.fill->maps.height || given.midlevel == 0))
    target.fill->midlevel = given.midlevel;
  textures::replace_maps(*target.fill, given.maps);
}

void add_layer(Document& document, const JsonReader& message) {
  add_layer(document, displaced_object(document, message), message);
}

void set_layer(Document& document, const JsonReader& message) {
  const LayerPlace place(document, message);
  Layer& layer = place.sculpted.layers[place.index];
  if (message["name"]) layer.name = message["name"].name();
  if (message["visible"]) layer.visible = message["visible"].boolean();
  if (message["strength"])
    layer.strength = static_cast<float>(
        message["strength"].number(-limits::layer_strength, limits::layer_strength));
  set_compositing(document, place.sculpted, layer, message);
  if (message["fill"]) {
    if (!layer.fill) throw BadEdit("the layer \"{}\" is no fill; add one", layer.name);
    textures::change_fill(*layer.fill, message["fill"], *place.sculpted.object.mesh);
  }
  if (!message["painted_mask"]) return;
  const std::size_t action = message["painted_mask"].choice({"show", "hide", "invert"});
  std::optional<HeightMap>& hidden = layer.paint[scene::overlay::layer_mask];
  if (action < 2) hidden.reset();
  if (action > 0) invert_mask(hidden, place.sculpted);
}

void move_layer(Document& document, const JsonReader& message) {
  const LayerPlace place(document, message);
  Layer layer = place.take_out();
  std::vector<Layer>& layers = place.sculpted.layers;
  layers.insert(layers.begin() + message["index"].integer(1, std::ssize(layers)), std::move(layer));
}

void merge_layer(Document& document, const JsonReader& message) {
  const LayerPlace place(document, message);
  SculptObject whole = place.sculpted;
  const Layer upper = place.take_out();
  Layer& lower = place.sculpted.layers[place.index - 1];
  if (!upper.visible || !lower.visible) throw BadEdit("show both layers before you merge them");
  if (whole.scale == 0 && (upper.fill || lower.fill))
    throw BadEdit("the displacement's scale is 0, so a merged fill would lose its height");

  // Where neither depends on what lies below, the two can be summed alone, without rounding.
  const bool stand_alone = only_adds(upper) && only_adds(lower);
  if (stand_alone) {
    whole.layers = {lower, upper};
    if (place.index > 1) whole.midlevel = 0;
  }
  const scene::Object both = flatten_up_to(whole, stand_alone ? 2 : place.index + 1);
  const HeightMap& sum = both.displacement.value().map;
  lower = {.id = lower.id, .name = lower.name, .values = sum};
  for (int channel = 0; channel < scene::overlay::count; ++channel) {
    if (!is_objects_own(channel)) lower.paint[channel] = both.overlays[channel];
  }
  if (stand_alone || place.index == 1) return;
  const HeightMap below = flatten_up_to(whole, place.index - 1).displacement.value().map;
  lower.values = HeightMap(sum.width(), sum.height(),
                           [&](int x, int y) { return sum.at(x, y) - below.at(x, y); });
}

void remove_layer(Document& document, const JsonReader& message) {
  LayerPlace(document, message).take_out();
}

}  // namespace burin::sculpt
