#include "server/sculpt/plane_fit.hpp"

#include "server/sculpt/nearby_texels.hpp"

namespace burin::sculpt {

Plane fit_plane(const geometry::PreparedScene& prepared, int object, const scene::HeightMap& map,
                const MirroredDab& copy, float radius) {
  glm::dmat3 moments(0);
  glm::dvec3 heights(0);
  for_each_texel_near(prepared, object, map, copy, radius, 1, 0.08F,
                      [&](const LocalPoint& point, float, float weight) {
                        const glm::dvec3 terms(point.x, point.y, 1);
                        const double share = weight * (1 - point.x * point.x - point.y * point.y);
                        moments += glm::outerProduct(terms, share * terms);
                        heights += share * point.z * terms;
                      });
  if (!(moments[2][2] > 0)) return {};
  // A little stiffness settles the slope where the texels are few or in a line.
  moments[0][0] += 1e-4 * moments[2][2];
  moments[1][1] += 1e-4 * moments[2][2];
  const glm::vec3 fit = glm::inverse(moments) * heights;
  return {fit.z, glm::vec2(fit)};
}

}  // namespace burin::sculpt
