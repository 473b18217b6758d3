#pragma once

#include "shaders/layout.h"

namespace burin::geometry {

/// With the same padding for overlap and rounding as prism_box.
layout::PrismPlanes prism_planes(const layout::Prism& prism);

}  // namespace burin::geometry
