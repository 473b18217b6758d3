// The generated scenes of `burin selftest`.
#pragma once

#include "renderer/scene/scene.hpp"

namespace burin::selftest {

/// A displaced ball of 3072 triangles under a sun and a sky, whose map has this side.
scene::Scene rough_ball(int map_side);
/// Such a ball with holes, beside a glass one, on plain triangles: every kind of prism and shader.
scene::Scene still_life();
/// A white ball under an even sky of radiance 1. It absorbs nothing, so all of the picture is 1.
scene::Scene furnace();

inline constexpr double plateau_depth = 3.75;
/// A square that a constant map lifts to `plateau_depth` from the camera, in the middle of the
/// view.
scene::Scene plateau();

}  // namespace burin::selftest
