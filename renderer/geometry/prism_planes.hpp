#pragma once

#include <array>

#include "shaders/layout.h"

namespace burin::geometry {

/// A convex hull of a prism that is much tighter than its box. A point p lies in it if
/// dot(plane, (p, 1)) is at least 0 for each wall, and from 0 to 1 for the slab.
struct alignas(64) PrismPlanes {
  std::array<glm::vec4, 3> walls;
  glm::vec4 slab;  ///< Between the caps.
};

/// With the same room for overlap and rounding as prism_box.
PrismPlanes prism_planes(const layout::Prism& prism);

}  // namespace burin::geometry
