#pragma once

#include <bit>

#include "renderer/geometry/texel_frame.hpp"
#include "server/sculpt/mirrored_dab.hpp"

namespace burin::sculpt {

/// Calls `visit(point, value, weight)` for texels about `spacing` apart and within `reach`, both in
/// radii. A weight is the area that the texel stands for, and fades out towards the reach. Texels
/// are gathered by their place in space and not in the map, so what uses them works across UV
/// seams. `map` is the object's, as it is or was.
template <typename Visit>
void for_each_texel_near(const geometry::PreparedScene& prepared, int object,
                         const scene::HeightMap& map, const MirroredDab& copy, float radius,
                         float reach, float spacing, const Visit& visit) {
  const scene::Displacement& displacement = prepared.displacement(object);
  for_each_prism_near(
      prepared, object, copy.centre, reach * radius,
      [&](std::uint32_t index, const layout::Prism& prism) {
        const geometry::Footprint triangle = geometry::footprint(prism);
        const std::optional<geometry::TexelFrame> frame = geometry::texel_frame(triangle);
        if (!frame) return;
        const LocalPrism local(copy, radius, prism, prepared.shading()[index], displacement);
        // Neighbours mostly get the same power of two, and then share one lattice.
        const float texel = geometry::texel_size(prism) / radius;
        const auto stride = static_cast<int>(
            std::bit_floor(static_cast<unsigned>(std::clamp(spacing / texel, 1.0F, 1024.0F))));
        const float area = texel * texel * static_cast<float>(stride * stride);
        geometry::for_each_row(
            triangle, 0, geometry::texel_bounds(triangle, 0), [&](int y, int begin, int end) {
              if ((y & (stride - 1)) != 0) return;
              for (int x = (begin + stride - 1) & -stride; x < end; x += stride) {
                const glm::vec3 b = frame->weights(glm::vec2(x, y));
                const float value =
                    map.at(scene::wrap(x, map.width()), scene::wrap(y, map.height()));
                const LocalPoint point = local.at(b.x, b.y, b.z, value);
                const float inside =
                    1 -
                    (point.x * point.x + point.y * point.y + point.z * point.z) / (reach * reach);
                if (inside > 0)
                  visit(local.smoothed(point, b.x, b.y, b.z), value,
                        area * facing_weight(point.facing) * std::min(4 * inside, 1.0F));
              }
            });
      });
}

}  // namespace burin::sculpt
