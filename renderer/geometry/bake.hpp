// Maps that are computed from the surface.
#pragma once

#include <functional>

#include "renderer/geometry/surface.hpp"

namespace burin::geometry {

using TexelVisitor =
    std::function<void(int x, int y, const Face& face, glm::vec3 weights, bool is_padding)>;

/// Calls `visit`, from several threads, once for each texel of a map of this size that lies under a
/// face or in the padding around an island. For padding the weights reach beyond the nearest face.
void for_each_texel(const BaseMesh& mesh, glm::ivec2 size, const TexelVisitor& visit);

/// Some of the material with its paint, laid out as the height map is.
scene::ColorImage bake_look(const scene::Object& object,
                            const std::function<glm::u8vec4(const Look&)>& encode);
/// The same for its colours.
scene::ColorImage bake_colors(const scene::Object& object);
/// The same for its emission, as a share of the greatest that any of its materials has.
scene::ColorImage bake_emission(const scene::Object& object);
float peak_emission(const scene::Object& object);

/// Unit normals in the base mesh's tangent space, with x along U and y along V. As in MikkTSpace,
/// tangents are angle-weighted means at the vertices, and the bitangent is made at each texel.
scene::Image<glm::vec3> bake_normals(const scene::Object& object);

}  // namespace burin::geometry
