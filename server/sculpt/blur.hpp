#pragma once

#include "server/sculpt/mirrored_dab.hpp"

namespace burin::sculpt {

/// The map's values around a mirrored dab, blurred over a sixth of its radius or else over a few
/// texels.
class BlurredValues {
 public:
  BlurredValues(const geometry::PreparedScene& prepared, int object, const MirroredDab& copy,
                float radius, float texel_size);

  /// `fallback` is for places with no surface near.
  float at(const LocalPoint& point, float fallback) const;

 private:
  template <typename Visit>
  void for_each_cell(const LocalPoint& point, const Visit& visit) const;

  float cell_size_;   ///< Radii.
  float origin_ = 0;  ///< Values are summed as differences from this, which keeps their precision.
  scene::Image<glm::vec2> sums_;  ///< Of weighted values, and of weights.
};

}  // namespace burin::sculpt
