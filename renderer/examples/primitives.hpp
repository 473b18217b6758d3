#pragma once

#include <string_view>
#include <vector>

#include "renderer/scene/scene.hpp"

namespace burin::examples {

extern const std::vector<std::string_view> primitive_names;

/// A clay shape with a radius near 1 and a flat map whose longer side is `resolution`, under studio
/// light. `index` is into the names.
scene::Scene make_primitive(std::size_t index, int resolution);

}  // namespace burin::examples
