#include "server/sculpt/flatten.hpp"

#include "server/sculpt/fill/object_flattener.hpp"

namespace burin::sculpt {

using scene::HeightMap;

Flattener::Flattener() = default;
Flattener::~Flattener() = default;

scene::Scene Flattener::flatten(const Document& document, const std::vector<int>& shown_masks,
                                bool may_draft) {
  scene::Scene scene{.name = document.name,
                     .camera = document.camera,
                     .lights = document.lights,
                     .environment = document.environment,
                     .render = document.render};
  std::erase_if(objects_, [&](const auto& entry) {
    const auto found = std::ranges::find(document.objects, entry.first, &SculptObject::id);
    return found == document.objects.end() || found->layers.empty();
  });
  for (const SculptObject& sculpted : document.objects) {
    if (sculpted.layers.empty()) {
      scene.objects.push_back(sculpted.object);
      continue;
    }
    std::optional<int> shown;
    for (const int id : shown_masks) {
      if (std::ranges::count(sculpted.layers, id, &Layer::id) > 0) shown = id;
    }
    std::unique_ptr<ObjectFlattener>& own = objects_[sculpted.id];
    if (!own) own = std::make_unique<ObjectFlattener>();
    scene.objects.push_back(own->flatten(sculpted, shown, may_draft));
  }
  return scene;
}

bool Flattener::is_draft() const {
  return std::ranges::any_of(objects_, [](const auto& entry) { return entry.second->is_draft(); });
}

bool Flattener::is_refining() const {
  return std::ranges::any_of(objects_,
                             [](const auto& entry) { return entry.second->is_refining(); });
}

float Flattener::reach(const SculptObject& sculpted) const {
  const auto found = objects_.find(sculpted.id);
  return found == objects_.end() || found->second->is_draft() ? 0 : found->second->reach();
}

scene::Object flatten(const SculptObject& sculpted) {
  return sculpted.layers.empty() ? sculpted.object : LayerFlattener().flatten(sculpted);
}

scene::Scene flatten(const Document& document) {
  return Flattener().flatten(document);
}

scene::Scene flatten(scene::Scene scene) {
  for (int next_id = 1; scene::Object & object : scene.objects) {
    if (!object.fills.empty()) object = flatten(make_object(object, next_id));
  }
  return scene;
}

HeightMap evaluate_mask(SculptObject sculpted, const scene::Mask& mask) {
  // Only the heights below it matter.
  for (Layer& layer : sculpted.layers) {
    if (layer.fill) layer.fill->channels = {layer.fill->channels[scene::layer_channel::height]};
  }
  constexpr int id = -1;
  sculpted.layers.push_back(
      {.id = id, .values = sculpted.blank_map(), .compositing = {.masks = {mask}}});
  const HeightMap greys =
      LayerFlattener().flatten(sculpted, id).overlays[scene::overlay::layer_mask].value();
  return {greys.width(), greys.height(),
          [&](int x, int y) { return (greys.at(x, y) - shown_mask_black) / shown_mask_range; }};
}

}  // namespace burin::sculpt
