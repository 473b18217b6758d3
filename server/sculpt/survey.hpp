// What the surface is like around a touch. Both surveys gather texels by their place in space, not
// in the map, so that the tools that use them work across UV seams.
#pragma once

#include "server/sculpt/touch.hpp"

namespace burin::sculpt {

/// z = height + slope · (x, y), in a touch's frame and radii.
struct Plane {
  float height = 0;
  glm::vec2 slope{0};

  /// How far a point lies below it.
  float gap(const LocalPoint& point) const {
    return height + slope.x * point.x + slope.y * point.y - point.z;
  }
};

/// The plane of least squares, weighted towards the middle.
Plane fit_plane(const geometry::Stage& stage, int object, const Touch& touch, float radius);

/// The map's values around a touch, blurred over a sixth of its radius or else over a few texels.
class BlurredValues {
 public:
  BlurredValues(const geometry::Stage& stage, int object, const Touch& touch, float radius,
                float texel_size);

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
