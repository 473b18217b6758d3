#pragma once

#include "renderer/scene/scene.hpp"

namespace burin::examples {

/// A bare, round tower that stands on the origin. All that it shows comes from its fills.
scene::Object tower();

}  // namespace burin::examples
