#include "server/sculpt/fill/draft_flattener.hpp"

#include "renderer/geometry/resample.hpp"

namespace burin::sculpt {
namespace {

using scene::HeightMap;

constexpr double draft_tiles = 36;

}  // namespace

const HeightMap& DraftFlattener::ResizedMap::of(const HeightMap& source, glm::ivec2 size) {
  if (!result_ || source_ != source || result_->size() != size) {
    source_ = source;
    result_ = size.x * size.y > source.width() * source.height() ? enlarged(source, size)
                                                                 : geometry::resized(source, size);
  }
  return *result_;
}

scene::Object DraftFlattener::flatten(const SculptObject& sculpted, std::optional<int> shown_mask) {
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

}  // namespace burin::sculpt
