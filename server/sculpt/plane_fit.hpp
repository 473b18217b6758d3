#pragma once

#include "server/sculpt/mirrored_dab.hpp"

namespace burin::sculpt {

/// z = height + slope · (x, y), in a mirrored dab's frame and radii.
struct Plane {
  float height = 0;
  glm::vec2 slope{0};

  /// How far a point lies below it.
  float gap(const LocalPoint& point) const {
    return height + slope.x * point.x + slope.y * point.y - point.z;
  }

  /// The rise, in radii, that takes a point part of the way to the plane, for a dab's amount there.
  float step_towards(const LocalPoint& point, float amount) const {
    constexpr float rate = 0.6F;
    const float rise = std::clamp(gap(point) / std::max(point.facing, 0.3F), -1.0F, 1.0F);
    return std::min(rate * amount, 1.0F) * glm::smoothstep(0.0F, 0.3F, point.facing) * rise;
  }
};

/// The plane of least squares, weighted towards the middle. `map` is the object's, as it is or was.
Plane fit_plane(const geometry::PreparedScene& prepared, int object, const scene::HeightMap& map,
                const MirroredDab& copy, float radius);

}  // namespace burin::sculpt
