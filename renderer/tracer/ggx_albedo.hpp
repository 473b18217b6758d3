#pragma once

#include "renderer/scene/image.hpp"

namespace burin::tracer {

/// The albedo of single-scattering GGX with Schlick's Fresnel, as f0 * x + f90 * y. Columns run
/// through the square root of the view's cosine and rows through roughness, both from 0 to 1.
scene::FloatImage ggx_albedo_table();

}  // namespace burin::tracer
