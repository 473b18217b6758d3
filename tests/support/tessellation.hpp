// The displaced surface as triangles, straight from its definition in docs/method.md. It shares no
// geometry code with the tracer, so that each checks the other.
#pragma once

#include "renderer/scene/scene.hpp"

namespace burin::support {

/// In world space.
struct Tessellation {
  std::vector<glm::vec3> positions;
  std::vector<glm::vec2> uvs;
  std::vector<glm::uvec3> triangles;
};

/// Cuts each displaced triangle into `cuts` squared, and closes each step at a UV seam with a
/// strip.
Tessellation tessellate(const scene::Object& object, int cuts);

/// The points of three square grids for each triangle, one at each corner, with `quads` along a
/// side. There is room for one more point.
std::vector<glm::vec3> grid_points(const scene::Object& object, int quads);

/// The cuts that give about this many triangles.
int cuts_for(const scene::Object& object, double triangles);

/// From the lowest texel to the highest, in world units.
double height_range(const scene::Object& object);

}  // namespace burin::support
