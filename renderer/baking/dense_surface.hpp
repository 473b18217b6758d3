#pragma once

#include "renderer/geometry/triangle_tree.hpp"

namespace burin::baking {

struct SurfaceSample {
  glm::vec3 position;
  glm::vec3 normal;
};

/// Points that are spread evenly over the triangles' area, and the same each time.
std::vector<SurfaceSample> sample_surface(const std::vector<geometry::Triangle>& triangles,
                                          std::size_t count);

/// Unit length, or zero without an area.
glm::vec3 normal_of(const geometry::Triangle& triangle);

}  // namespace burin::baking
