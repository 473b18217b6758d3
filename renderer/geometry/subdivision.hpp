#pragma once

#include "base/error.hpp"
#include "renderer/scene/mesh.hpp"

namespace burin::geometry {

/// How far the triangles may lie from the limit surface, as a share of its longest side.
inline constexpr double limit_tolerance = 1.6e-3;

/// Triangles on the cage's Catmull-Clark limit surface, with its normals and UVs. The rules are
/// Blender's defaults: open borders are smooth curves, and the borders of UV islands stay where
/// they are. Edges that are sharper than `crease_angle` stay sharp. The origin is left at zero.
scene::Mesh subdivide(const std::shared_ptr<const scene::Cage>& cage,
                      std::optional<float> crease_angle, Warnings& warnings);

}  // namespace burin::geometry
