// Hard edges. A face is displaced along the normals of its own side of them, and its relief fades
// to nothing in a narrow band beside them. So a hard edge stays where it is, the surface stays
// closed, and a face without relief stays exactly flat. docs/method.md has the reasons.
#pragma once

#include <functional>

#include "renderer/geometry/base_mesh.hpp"

namespace burin::geometry {

/// What the page suggests for a CAD part, and what bounds a smooth region without a crease angle.
inline constexpr float usual_crease_angle = 30;

/// Fills in the mesh's creases and regions, and gives each corner the normal of its own side.
void find_creases(BaseMesh& mesh, float degrees);

/// Cuts faces along the inner edges of the bands, and fills in the fades. Faces that `has_relief`
/// refuses are cut only to fit their neighbours. A mesh without creases stays as it is.
void add_crease_bands(BaseMesh& mesh, const std::function<bool(const Face&)>& has_relief = {});

}  // namespace burin::geometry
