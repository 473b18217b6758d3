// Small generated scenes.
#pragma once

#include <map>

#include "renderer/examples/shapes.hpp"

namespace burin::support {

/// From -1 to 1, with 24 vertices, hard normals, and an island for each face.
scene::Mesh hard_cube();

/// As a CAD program writes it: slivers, with no normals or UVs. It stands on the XY plane, 20 high
/// and 30 across, and has a chamfer of 2 at its foot.
scene::Mesh knob(int sides);

/// A thin, coarse tube, coiled three times around the Y axis, under a repeating map whose relief is
/// about as tall as the triangles are wide. Rays that leave it cross many prisms.
scene::Scene coiled_tube();

/// Surfaces on which intersectors go wrong, by name: seams, creases, folds, tall relief and holes.
std::map<std::string, scene::Scene> hard_surfaces();

/// A map of rolling noise that tiles. It ignores a mesh's islands, so seams get steps.
scene::Displacement bumps(int side, float scale);
scene::Displacement level(int side, float scale, float value = 0.5F);

/// One Lambertian object named "thing" under the default lights, with a camera that frames it.
scene::Scene scene_of(scene::Mesh mesh, std::optional<scene::Displacement> displacement,
                      const scene::Transform& transform = {});

/// A flat square from -1 to 1 that fills a square view from above; +Z is down in the picture.
scene::Scene square_from_above(int map_side);

}  // namespace burin::support
