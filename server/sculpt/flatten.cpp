#include "server/sculpt/flatten.hpp"

#include "renderer/geometry/resample.hpp"
#include "server/sculpt/fill/layer_flattener.hpp"

namespace burin::sculpt {
namespace {

using scene::HeightMap;

/// A draft has about this many tiles. An edit of fewer than the second number needs none.
constexpr double draft_tiles = 36;
constexpr std::size_t least_drafted_tiles = 100;

/// Keeps the result for as long as its source stays the same.
class ResizedMap {
 public:
  const HeightMap& of(const HeightMap& source, glm::ivec2 size) {
    if (!result_ || source_ != source || result_->size() != size) {
      source_ = source;
      result_ = size.x * size.y > source.width() * source.height()
                    ? enlarged(source, size)
                    : geometry::resized(source, size);
    }
    return *result_;
  }

 private:
  std::optional<HeightMap> source_;
  std::optional<HeightMap> result_;
};

/// Flattens a smaller copy of an object, and enlarges the result.
class DraftFlattener {
 public:
  scene::Object flatten(const SculptObject& sculpted, std::optional<int> shown_mask) {
    const double share = std::sqrt(draft_tiles / sculpted.layers[0].values.tile_count());
    const glm::ivec2 size = glm::max(glm::ivec2(share * glm::dvec2(sculpted.map_size())), 1);
    if (!blank_ || blank_->size() != size) blank_.emplace(size.x, size.y, 0.0F);
    SculptObject small = sculpted;
    for (Layer& layer : small.layers) {
      layer.values = layer.fill ? *blank_ : smaller_[{layer.id, -1}].of(layer.values, size);
      for (int channel = 0; channel < scene::overlay::count; ++channel) {
        if (auto& map = layer.paint[channel]) map = smaller_[{layer.id, channel}].of(*map, size);
      }
    }
    scene::Object object = flattener_.flatten(small, shown_mask);
    HeightMap& heights = object.displacement.value().map;
    heights = larger_[-1].of(heights, sculpted.map_size());
    for (int channel = 0; channel < scene::overlay::count; ++channel) {
      if (auto& map = object.overlays[channel]; map && map->size() == size)
        map = larger_[channel].of(*map, sculpted.map_size());
    }
    return object;
  }

 private:
  LayerFlattener flattener_;
  std::optional<HeightMap> blank_;
  std::map<std::pair<int, int>, ResizedMap> smaller_;  ///< By layer and channel; -1 is the height.
  std::map<int, ResizedMap> larger_;
};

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
