#pragma once

#include "renderer/scene/scene.hpp"

namespace burin::geometry {

/// The displaced surface in world space, with each base triangle cut into `cuts` squared. Its UVs
/// are those of the height map. A point on an edge has the same bits on all faces that meet there,
/// so the mesh is closed where the base is; at a step between two islands it lies at their mean
/// height. Exports do not use it; it is what they are measured against.
scene::Mesh displaced_mesh(const scene::Object& object, int cuts);

/// The base mesh in its own space, with the height map's UVs and the normals that shading uses.
scene::Mesh base_mesh_of(const scene::Object& object);

}  // namespace burin::geometry
