#pragma once

#include <vector>

#include "renderer/scene/scene.hpp"
#include "shaders/layout.h"

namespace burin::geometry {

/// What rules a prism's walls, and so along what a point is projected to the base triangle.
enum class Method {
  exact,  ///< The unit normals. The result is the surface that the scene file defines.
  paper,  ///< The normals over their cosine with the face: the paper's parallel offset prism.
};

/// Prisms and their shading data, index for index.
struct PrismSet {
  std::vector<layout::Prism> prisms;
  std::vector<layout::PrismShading> shading;
};

struct Placement {
  glm::dmat4 object_to_render;
  std::uint32_t object_index;
  std::uint32_t first_tile;  ///< Of the object's heights in the device's pool.
  std::uint32_t first_material;
};

/// Appends the prisms of `object`, with their height bounds still to be set.
///
/// A triangle that spans many texels, or whose normals diverge, is cut into several prisms. They
/// describe the very same surface, but each has tighter bounds and a short march.
void append_prisms(const scene::Object& object, const Placement& placement, Method method,
                   PrismSet& set, Warnings& warnings);

inline std::uint32_t kind_of(const layout::Prism& prism) {
  return prism.tag & layout::PRISM_KIND_MASK;
}

inline int object_of(const layout::Prism& prism) {
  return static_cast<int>(prism.tag >> layout::PRISM_OBJECT_SHIFT & layout::PRISM_OBJECT_MASK);
}

inline layout::MapAddress map_address(std::uint32_t first_tile, int width, int height) {
  return {first_tile, static_cast<std::uint32_t>(width) | static_cast<std::uint32_t>(height)
                                                              << 16U};
}

}  // namespace burin::geometry
