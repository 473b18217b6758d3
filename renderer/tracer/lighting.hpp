// Lights and the environment in the form that lights.glsl reads.
#pragma once

#include <vector>

#include "renderer/geometry/prepared_scene.hpp"

namespace burin::tracer {

struct Lighting {
  layout::SceneConstants constants;            ///< Without the fields about geometry.
  std::vector<layout::EnvironmentCell> cells;  ///< Never empty.
};

Lighting prepare_lighting(const geometry::PreparedScene& prepared);

}  // namespace burin::tracer
