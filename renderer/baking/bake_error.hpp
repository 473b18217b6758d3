#pragma once

#include "renderer/baking/bake.hpp"
#include "renderer/baking/dense_surface.hpp"

namespace burin::baking {

/// Traces from each sample of the dense mesh to the baked surface. The rays go along a few fixed
/// lines, so each distance is the true one or more. The samples are in the space of the object's
/// vertices.
BakeError measure_error(const scene::Object& baked, const std::vector<SurfaceSample>& samples,
                        float size);

}  // namespace burin::baking
