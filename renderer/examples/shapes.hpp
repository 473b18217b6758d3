// Base meshes with UVs, and maps painted by position.
#pragma once

#include <functional>

#include "renderer/scene/scene.hpp"

namespace burin::examples {

/// A cube of `divisions` by `divisions` squares a face, with each vertex at `radius(direction)`.
/// The faces are six islands in a 3 by 2 atlas, with gutters.
scene::Mesh cube_sphere(int divisions, const std::function<float(glm::vec3)>& radius);
scene::Mesh cube_sphere(int divisions);
/// The unit direction that a point of cube_sphere's atlas stands for, gutters included.
glm::vec3 cube_sphere_direction(glm::vec2 uv);

/// Around the Y axis, with a ring of radius 1. U runs along the ring and V around the tube.
scene::Mesh torus(int ring_segments, int tube_segments, float tube_radius);
glm::vec3 torus_point(glm::vec2 uv, float tube_radius);

/// A square in the XZ plane that faces up, reaching `half_side` from the origin.
scene::Mesh plane(float half_side, int divisions = 1);

struct Texel {
  float height;  ///< A map value; 0.5 is the base mesh.
  glm::vec3 color{1};
  float alpha = 1;
};

/// Gives the object a displacement and a colour map of one size, from `paint(uv)`.
void paint_maps(scene::Object& object, glm::ivec2 size, float scale,
                const std::function<Texel(glm::vec2)>& paint);

}  // namespace burin::examples
