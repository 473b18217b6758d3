#pragma once

#include <optional>

#include "renderer/geometry/stage.hpp"

namespace burin::geometry {

/// A point on the displaced surface, in world space.
struct Pick {
  int object;
  double distance;
  glm::dvec3 position;
  glm::dvec3 normal;  ///< The smooth normal of the base mesh there.
};

/// The first point of the surface along a ray with a unit direction. It runs the shaders' own
/// intersector on the host's maps, so it agrees with the picture and waits for no device.
std::optional<Pick> pick(const Stage& stage, glm::dvec3 origin, glm::dvec3 direction);

}  // namespace burin::geometry
