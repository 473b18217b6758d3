#include "server/sculpt/flatten.hpp"

#include "server/sculpt/fill/draft_flattener.hpp"

namespace burin::sculpt {
namespace {

using scene::HeightMap;

/// An edit of no more tiles is quick enough in full.
constexpr std::size_t least_drafted_tiles = 100;

}  // namespace

struct Flattener::ObjectState {
  LayerFlattener full;
  std::unique_ptr<DraftFlattener> draft;
};

Flattener::Flattener() = default;
Flattener::~Flattener() = default;

scene::Scene Flattener::flatten(const Document& document, const std::vector<int>& shown_masks,
                                Quality quality) {
  scene::Scene scene{.name = document.name,
                     .camera = document.camera,
                     .lights = document.lights,
                     .environment = document.environment,
                     .render = document.render};
  std::erase_if(objects_, [&](const auto& entry) {
    return std::ranges::count(document.objects, entry.first, &SculptObject::id) == 0;
  });
  bool is_draft = false;
  for (const SculptObject& sculpted : document.objects) {
    if (sculpted.layers.empty()) {
      scene.objects.push_back(sculpted.object);
      continue;
    }
    std::optional<int> shown;
    for (const int id : shown_masks) {
      if (std::ranges::count(sculpted.layers, id, &Layer::id) > 0) shown = id;
    }
    std::unique_ptr<ObjectState>& state = objects_[sculpted.id];
    if (!state) state = std::make_unique<ObjectState>();
    const auto is_computed = [](const Layer& layer) {
      return layer.fill || !layer.compositing.masks.empty();
    };
    if (quality == Quality::draft && std::ranges::any_of(sculpted.layers, is_computed) &&
        state->full.count_stale(sculpted, shown) > least_drafted_tiles) {
      if (!state->draft) state->draft = std::make_unique<DraftFlattener>();
      scene.objects.push_back(state->draft->flatten(sculpted, shown));
      is_draft = true;
    } else {
      state->draft.reset();
      scene.objects.push_back(state->full.flatten(sculpted, shown));
    }
  }
  is_draft_ = is_draft;
  return scene;
}

float Flattener::reach(const SculptObject& sculpted) const {
  return objects_.contains(sculpted.id) ? objects_.at(sculpted.id)->full.reach() : 0;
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
