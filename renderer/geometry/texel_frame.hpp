#pragma once

#include <glm/glm.hpp>
#include <optional>

#include "renderer/geometry/footprint.hpp"

namespace burin::geometry {

/// How far outside a triangle a texel's centre may lie, by rounding, and still be under it.
inline constexpr float cover_margin = 0.002F;

/// The affine map from texel coordinates to a triangle's barycentric weights.
struct TexelFrame {
  glm::vec2 origin;
  glm::vec3 per_x;
  glm::vec3 per_y;

  glm::vec3 weights(glm::vec2 texel) const {
    return glm::vec3(1, 0, 0) + (texel.x - origin.x) * per_x + (texel.y - origin.y) * per_y;
  }
};

/// Nothing for a sliver so thin that `cover_margin` would be much of it. Such covers no texel.
inline std::optional<TexelFrame> texel_frame(const Footprint& triangle) {
  const glm::vec2 a = triangle[1] - triangle[0];
  const glm::vec2 b = triangle[2] - triangle[0];
  const float area = a.x * b.y - a.y * b.x;
  const float longest = std::max({glm::length(a), glm::length(b), glm::distance(a, b)});
  if (!(std::abs(area) > 10 * cover_margin * longest)) return std::nullopt;
  return TexelFrame{triangle[0], glm::vec3(a.y - b.y, b.y, -a.y) / area,
                    glm::vec3(b.x - a.x, -b.x, a.x) / area};
}

}  // namespace burin::geometry
