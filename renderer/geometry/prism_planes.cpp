#include "renderer/geometry/prism_planes.hpp"

#include <array>
#include <glm/geometric.hpp>

#include "renderer/geometry/height_bounds.hpp"
#include "renderer/geometry/prisms.hpp"

namespace burin::geometry {

layout::PrismPlanes prism_planes(const layout::Prism& prism) {
  // A prism is linear in its weights and in its level, so its six corners span its hull. Any
  // normals will thus do; good ones merely make the planes tight.
  const bool is_seam = kind_of(prism) == layout::PRISM_SEAM;
  std::array<glm::vec3, 3> lows;
  std::array<glm::vec3, 3> highs;
  std::array<glm::vec3, 3> middles;
  Box box;
  for (int i = 0; i < 3; ++i) {
    const int corner = is_seam ? std::min(i, 1) : i;
    lows[i] = prism.corners[corner] + prism.low * prism.rulings[corner];
    highs[i] = prism.corners[corner] + prism.high * prism.rulings[corner];
    middles[i] = 0.5F * (lows[i] + highs[i]);
    box.add(lows[i]);
    box.add(highs[i]);
  }
  const float padding = prism_padding(prism, box);
  const auto unit = [](glm::vec3 normal) {
    return glm::length(normal) > 1e-18F ? glm::normalize(normal) : glm::vec3(0);
  };
  const auto extent = [&](glm::vec3 normal) {
    glm::vec2 ends(1e30F, -1e30F);
    for (int i = 0; i < 3; ++i) {
      const auto [least, most] =
          std::minmax({glm::dot(normal, lows[i]), glm::dot(normal, highs[i])});
      ends = {std::min(ends.x, least - padding), std::max(ends.y, most + padding)};
    }
    return ends;
  };
  const auto wall = [&](glm::vec3 inward) {
    const glm::vec3 normal = unit(inward);
    return glm::vec4(normal, -extent(normal).x);
  };

  layout::PrismPlanes planes{};
  const glm::vec3 along = middles[1] - middles[0];
  const glm::vec3 up = prism.rulings[0] + prism.rulings[1];
  const glm::vec3 normal = unit(glm::cross(along, is_seam ? up : middles[2] - middles[0]));
  if (is_seam) {
    planes.walls[0] = wall(glm::cross(normal, along));
    planes.walls[1] = wall(glm::cross(along, normal));
    planes.walls[2] = wall(along);
  } else {
    for (int i = 0; i < 3; ++i) {
      const int next = (i + 1) % 3;
      const glm::vec3 rise =
          kind_of(prism) == layout::PRISM_FLAT ? normal : prism.rulings[i] + prism.rulings[next];
      const glm::vec3 across = glm::cross(rise, middles[next] - middles[i]);
      planes.walls[i] = wall(glm::dot(rise, normal) < 0 ? -across : across);
    }
  }
  const glm::vec2 caps = extent(normal);
  planes.slab = glm::vec4(normal, -caps.x) / (caps.y - caps.x);
  return planes;
}

}  // namespace burin::geometry
