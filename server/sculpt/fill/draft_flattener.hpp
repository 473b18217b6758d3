#pragma once

#include "server/sculpt/fill/layer_flattener.hpp"

namespace burin::sculpt {

/// Flattens a smaller copy of an object and enlarges the result, for the frames of a dragged
/// slider.
class DraftFlattener {
 public:
  /// The object's map must be larger than a draft's.
  scene::Object flatten(const SculptObject& sculpted, std::optional<int> shown_mask);

 private:
  /// Keeps the result for as long as its source stays the same.
  class ResizedMap {
   public:
    const scene::HeightMap& of(const scene::HeightMap& source, glm::ivec2 size);

   private:
    std::optional<scene::HeightMap> source_;
    std::optional<scene::HeightMap> result_;
  };

  LayerFlattener flattener_;
  std::optional<scene::HeightMap> blank_;
  std::map<std::pair<int, int>, ResizedMap> smaller_;  ///< By layer and channel; -1 is the height.
  std::map<int, ResizedMap> larger_;
};

}  // namespace burin::sculpt
