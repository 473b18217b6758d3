#pragma once

#include <optional>

#include "renderer/geometry/base_mesh.hpp"
#include "renderer/geometry/bvh.hpp"

namespace burin::geometry {

using Triangle = std::array<glm::vec3, 3>;

float distance_to_segment(glm::vec3 point, glm::vec3 from, glm::vec3 to);
/// The weights of the triangle's point that is nearest to `point`.
glm::vec3 nearest_weights(glm::vec3 point, const Triangle& triangle);

/// Finds points on plain triangles. Any number of threads may ask.
class TriangleTree {
 public:
  struct Found {
    std::uint32_t triangle;
    glm::vec3 weights;
    float distance;  ///< Along a line, it is negative behind the origin.
  };

  /// There must be at least one.
  explicit TriangleTree(std::vector<Triangle> triangles);
  /// Of its faces.
  explicit TriangleTree(const BaseMesh& mesh);

  const std::vector<Triangle>& triangles() const { return triangles_; }
  Box bounds() const { return bvh_.bounds(); }

  /// With `facing`, among the triangles that face within 60 degrees of it, if there are any.
  Found nearest(glm::vec3 point, std::optional<glm::vec3> facing = std::nullopt) const;

  /// The nearest point on a line, in either direction, of a triangle that faces along the line. The
  /// direction has unit length.
  std::optional<Found> along(glm::vec3 origin, glm::vec3 direction, float reach) const;

 private:
  std::vector<Triangle> triangles_;
  Bvh bvh_;
};

}  // namespace burin::geometry
