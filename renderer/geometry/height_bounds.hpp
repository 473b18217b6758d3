#pragma once

#include "renderer/geometry/box.hpp"
#include "renderer/scene/scene.hpp"
#include "shaders/layout.h"

namespace burin::geometry {

/// Sets the prism's lowest and highest level, and its slope, from the texels under it.
void fit_height_bounds(layout::Prism& prism, const scene::Displacement& displacement);

/// A box around the prism between its levels, padded for overlap and rounding.
Box prism_box(const layout::Prism& prism);
/// That padding, for a prism with its corners in this box.
float prism_padding(const layout::Prism& prism, const Box& corners);

}  // namespace burin::geometry
