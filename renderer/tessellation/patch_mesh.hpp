#pragma once

#include "renderer/tessellation/borders.hpp"

namespace burin::tessellation {

/// The triangles of one patch. Its points are those of Borders::around, and then its own.
struct PatchMesh {
  std::vector<glm::ivec2> own_places;
  std::vector<glm::uvec3> triangles;
  geometry::Box bounds;  ///< Of its own points.
  float error = 0;       ///< The greatest distance that was found from the surface to them.
};

/// Adds points where the surface is furthest from the triangles, until it is within the tolerance
/// (greedy insertion; Garland and Heckbert 1995). The surface is sampled at each texel, along each
/// edge and in the middle of each triangle.
PatchMesh refine_patch(const Patches& patches, const Borders& borders, std::size_t patch,
                       float tolerance);

}  // namespace burin::tessellation
