// A dab is a ball around a point of the surface, and it works on every texel whose own surface
// point lies in the ball. So it is round on stretched UVs and continuous across seams.
#pragma once

#include <glm/glm.hpp>

#include "renderer/geometry/prepared_scene.hpp"

namespace burin::sculpt {

/// One of the copies that symmetry makes of a dab, in render space. The first is not mirrored.
struct MirroredDab {
  glm::vec3 centre;
  /// The dab's right, its top, and the surface's normal. What faces away from that normal, as the
  /// far side of a thin wall does, is spared.
  glm::mat3 frame;
  glm::mat4 unmirror{1};  ///< From here to the side that the pointer is on.
};

/// A point of the surface, in a mirrored dab's frame and in its radii.
struct LocalPoint {
  float x;
  float y;
  float z;
  float facing;  ///< The cosine between its displacement and the mirrored dab's normal.
  float gain;    ///< The change of the map's value that moves it by one radius.
};

/// `value`, or 0 for a negative one, without a branch.
inline float positive_part(float value) {
  return 0.5F * (value + std::abs(value));
}

/// 1 for what faces the mirrored dab's way or sideways, falling to 0 for what faces away.
inline float facing_weight(float cosine) {
  constexpr float in_full = -0.2F;
  constexpr float not_at_all = -0.6F;
  const float ramp = (cosine - not_at_all) * (1 / (in_full - not_at_all));
  return positive_part(ramp) - positive_part(ramp - 1);
}

/// A prism as a mirrored dab sees it.
struct LocalPrism {
  LocalPrism(const MirroredDab& copy, float radius, const layout::Prism& prism,
             const layout::PrismShading& shading, const scene::Displacement& displacement)
      : corners(glm::transpose(copy.frame) *
                (prism.corners - glm::mat3(copy.centre, copy.centre, copy.centre)) / radius),
        rulings(glm::transpose(copy.frame) * prism.rulings / radius),
        gram_diagonal(prism.gram_diagonal),
        gram_cross(prism.gram_cross),
        scale(displacement.scale),
        midlevel(displacement.midlevel),
        unfaded_square(shading.u.w / (radius * radius)) {
    // Half of the lift that shadow rays take is that of a surface with the shading normals.
    for (int i = 0; i < 3; ++i) {
      const int next = (i + 1) % 3;
      corner_lifts[i] = 0.5F * shading.normals[i].w / radius;
      edge_lifts[i] = 0.5F / radius *
                      glm::dot(glm::vec3(shading.normals[i] - shading.normals[next]),
                               prism.corners[i] - prism.corners[next]);
    }
  }

  /// The point at weights a, b, c for a map value. It is written in scalars and without branches,
  /// so that loops over it become vector instructions.
  LocalPoint at(float a, float b, float c, float value) const {
    const auto mix = [&](const glm::mat3& of, int axis) {
      return a * of[0][axis] + b * of[1][axis] + c * of[2][axis];
    };
    const float rx = mix(rulings, 0);
    const float ry = mix(rulings, 1);
    const float rz = mix(rulings, 2);
    const float square = a * (a * gram_diagonal.x + b * gram_cross.x) +
                         b * (b * gram_diagonal.y + c * gram_cross.y) +
                         c * (c * gram_diagonal.z + a * gram_cross.z);
    const float per_value = scale / std::sqrt(std::abs(square) + 1e-12F);
    // A brush must not make up for the fade beside a hard edge.
    const float own = rx * rx + ry * ry + rz * rz + 1e-36F;
    const float per_length = 1 / std::sqrt(own + positive_part(unfaded_square * square - own));
    const float level = (value - midlevel) * per_value;
    return {mix(corners, 0) + level * rx, mix(corners, 1) + level * ry,
            mix(corners, 2) + level * rz, rz * per_length, per_length / per_value};
  }

  /// How far above that point the smooth base mesh that shading suggests would put it.
  float lift(float a, float b, float c) const {
    return a * (corner_lifts.x + b * edge_lifts.x) + b * (corner_lifts.y + c * edge_lifts.y) +
           c * (corner_lifts.z + a * edge_lifts.z);
  }

  /// The point with its lift. A tool that went by the facets themselves would print their edges
  /// into the map.
  LocalPoint smoothed(LocalPoint point, float a, float b, float c) const {
    point.z += point.facing * lift(a, b, c);
    return point;
  }

  glm::mat3 corners;
  glm::mat3 rulings;
  glm::vec3 gram_diagonal;
  glm::vec3 gram_cross;
  float scale;
  float midlevel;
  float unfaded_square;
  glm::vec3 corner_lifts;
  glm::vec3 edge_lifts;
};

/// Calls `visit(index, prism)` for the displaced prisms of an object that reach into a ball.
template <typename Visit>
void for_each_prism_near(const geometry::PreparedScene& prepared, int object, glm::vec3 centre,
                         float radius, const Visit& visit) {
  prepared.bvh().walk([&](const geometry::Box& box) { return box.distance_to(centre) < radius; },
                      [&](std::uint32_t index) {
                        const layout::Prism& prism = prepared.prisms()[index];
                        if (geometry::object_of(prism) == object &&
                            geometry::kind_of(prism) == layout::PRISM_DISPLACED)
                          visit(index, prism);
                      });
}

/// A quadratic B-spline's weights for a cell and its neighbours, at a place in it from 0 to 1.
inline std::array<glm::vec2, 3> quadratic_weights(glm::vec2 f) {
  return {0.5F * (1.0F - f) * (1.0F - f), 0.5F + f * (1.0F - f), 0.5F * f * f};
}

/// A right-handed frame around a unit normal, with its top as near to `up` as may be.
inline glm::mat3 upright_frame(glm::vec3 normal, glm::vec3 up) {
  glm::vec3 right = glm::cross(up, normal);
  if (glm::length(right) < 1e-4F)
    right = glm::cross(std::abs(normal.x) < 0.5F ? glm::vec3(1, 0, 0) : glm::vec3(0, 1, 0), normal);
  right = glm::normalize(right);
  return {right, glm::cross(normal, right), normal};
}

}  // namespace burin::sculpt
