// Lights and the environment in the form that lights.glsl reads.
#pragma once

#include <vector>

#include "renderer/geometry/prepared_scene.hpp"

namespace burin::tracer {

struct Lighting {
  layout::SceneConstants constants;            ///< Without the fields about geometry.
  std::vector<layout::EnvironmentCell> cells;  ///< Never empty.
};

/// The environment is sampled on a coarser grid if its usual one has more than `cell_limit` cells.
Lighting prepare_lighting(const geometry::PreparedScene& prepared,
                          std::size_t cell_limit = SIZE_MAX);

}  // namespace burin::tracer
