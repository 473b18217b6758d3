#pragma once

#include "renderer/baking/dense_surface.hpp"

namespace burin::baking {

/// A base of at most about this many triangles for a dense mesh, without UVs. Where the `samples`
/// of the dense mesh are no height field over the simplified one, it gets vertices back that lie
/// more than `tolerance` from it.
///
/// Its normals are those of its faces. A baked map holds the curvature within each face, so smooth
/// normals would add that a second time.
scene::Mesh make_base(const scene::Mesh& dense, const std::vector<SurfaceSample>& samples,
                      std::size_t triangles, float tolerance);

}  // namespace burin::baking
