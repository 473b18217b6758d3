#pragma once

#include "renderer/scene/mesh.hpp"

namespace burin::geometry {

/// The mesh with an `atlas` in which no two triangles overlap. Triangles keep their order, and the
/// same mesh always gets the same atlas.
///
/// Faces that are joined and lean towards the same side of a cube make a chart, which is projected
/// flat, so that its texels are at most about twice as long as wide. Brushes work in space and
/// cross seams, so this needs no more care than that.
scene::Mesh with_atlas(const scene::Mesh& mesh);

/// Makes the atlas, if there is one, the UVs of the material too.
void adopt_atlas(scene::Mesh& mesh);

}  // namespace burin::geometry
