#pragma once

#include <optional>

#include "renderer/geometry/prepared_scene.hpp"

namespace burin::geometry {

/// A point on the displaced surface, in world space.
struct Pick {
  int object;
  double distance;
  glm::dvec3 position;
  glm::dvec3 normal;  ///< The smooth normal of the base mesh there.
  float texel_size;   ///< The side of a texel there, in render units.
  bool is_glass;
  /// The way on through glass, just clear of the surface: refracted, or reflected where it must be.
  glm::dvec3 onward_origin;
  glm::dvec3 onward_direction;
  /// As look_at takes them.
  int slot;
  glm::vec2 material_uv;
  glm::vec2 map_uv;
};

/// Whether a ray passes through painted holes. The brush that paints them must stay on their
/// surface.
enum class Cuts { open, closed };

/// The first point of the surface along a ray with a unit direction. It runs the shaders' own
/// intersector on the host's maps, so it agrees with the picture and waits for no device.
std::optional<Pick> pick(const PreparedScene& prepared, glm::dvec3 origin, glm::dvec3 direction,
                         Cuts cuts = Cuts::open);

/// The same through a pixel of a view.
inline std::optional<Pick> pick(const PreparedScene& prepared, const scene::Projection& projection,
                                glm::dvec2 pixel, Cuts cuts = Cuts::open) {
  return pick(prepared, projection.start(pixel), projection.direction(pixel), cuts);
}

/// The first point that is not glass, along the path that a ray takes from a pick on. Its distance
/// is the length of the whole path.
std::optional<Pick> follow_through_glass(const PreparedScene& prepared, Pick from);

}  // namespace burin::geometry
