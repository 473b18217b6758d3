#pragma once

#include <span>

#include "renderer/geometry/footprint.hpp"

namespace burin::geometry {

/// Of the texels that these triangles cover in a repeating map of this size, the share that more
/// than one covers. Triangles that only touch do not count.
double overlapping_share(std::span<const Footprint> triangles, glm::ivec2 size);

/// Whether enough of the mesh shares texels of its height map that an artist would notice.
bool has_overlapping_uvs(const scene::Mesh& mesh, glm::ivec2 udims);
/// What to tell the artist then.
std::string overlap_warning(std::string_view object);

}  // namespace burin::geometry
