#include "renderer/geometry/triangle_tree.hpp"

#include <glm/glm.hpp>
#include <glm/gtx/component_wise.hpp>
#include <limits>

#include "renderer/geometry/surface.hpp"

namespace burin::geometry {
namespace {

/// Triangles overlap by this much of their weights, so that no line slips between two.
constexpr float line_overlap = 1e-3F;

float share_along(glm::vec3 point, glm::vec3 from, glm::vec3 to) {
  const float square = glm::dot(to - from, to - from);
  return square > 0 ? std::clamp(glm::dot(point - from, to - from) / square, 0.0F, 1.0F) : 0;
}

std::vector<Triangle> triangles_of(const BaseMesh& mesh) {
  std::vector<Triangle> triangles;
  triangles.reserve(mesh.faces.size());
  for (const Face& face : mesh.faces) triangles.push_back(mesh.corners(face));
  return triangles;
}

}  // namespace

float distance_to_segment(glm::vec3 point, glm::vec3 from, glm::vec3 to) {
  return glm::length(point - from - share_along(point, from, to) * (to - from));
}

glm::vec3 nearest_weights(glm::vec3 point, const Triangle& triangle) {
  // In doubles, as the products are of the fourth power of a length.
  const glm::dvec3 a = triangle[1] - triangle[0];
  const glm::dvec3 b = triangle[2] - triangle[0];
  const glm::dvec3 offset = point - triangle[0];
  const glm::dvec3 normal = glm::cross(a, b);
  const glm::dvec2 inside =
      glm::dvec2(glm::dot(glm::cross(offset, b), normal), glm::dot(glm::cross(a, offset), normal)) /
      glm::dot(normal, normal);
  if (inside.x >= 0 && inside.y >= 0 && inside.x + inside.y <= 1)
    return {1 - inside.x - inside.y, inside};

  glm::vec3 best(1, 0, 0);
  float least = std::numeric_limits<float>::max();
  for (int from = 0, to = 1; from < 3; ++from, to = (from + 1) % 3) {
    const float along = share_along(point, triangle[from], triangle[to]);
    const glm::vec3 miss = point - triangle[from] - along * (triangle[to] - triangle[from]);
    if (!(glm::dot(miss, miss) < least)) continue;
    least = glm::dot(miss, miss);
    best = glm::vec3(0);
    best[from] = 1 - along;
    best[to] = along;
  }
  return best;
}

TriangleTree::TriangleTree(std::vector<Triangle> triangles) : triangles_(std::move(triangles)) {
  std::vector<Box> boxes(triangles_.size());
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    for (const glm::vec3 corner : triangles_[i]) boxes[i].add(corner);
    boxes[i] = boxes[i].grown(line_overlap * glm::compMax(boxes[i].size()));
  }
  bvh_ = Bvh(boxes);
}

TriangleTree::TriangleTree(const BaseMesh& mesh) : TriangleTree(triangles_of(mesh)) {}

TriangleTree::Found TriangleTree::nearest(glm::vec3 point, std::optional<glm::vec3> facing) const {
  constexpr float nowhere = std::numeric_limits<float>::max();
  Found found{0, {1, 0, 0}, nowhere};
  bvh_.walk_nearest(
      found.distance, [&](const Box& box) { return box.distance_to(point); },
      [&](std::uint32_t index) {
        const Triangle& triangle = triangles_[index];
        if (facing) {
          const glm::vec3 normal = glm::cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
          if (!(glm::dot(normal, *facing) > 0.5F * glm::length(normal))) return;
        }
        const glm::vec3 weights = nearest_weights(point, triangle);
        const float distance = glm::distance(interpolate(triangle, weights), point);
        if (distance < found.distance) found = {index, weights, distance};
      });
  return facing && found.distance == nowhere ? nearest(point) : found;
}

std::optional<TriangleTree::Found> TriangleTree::along(glm::vec3 origin, glm::vec3 direction,
                                                       float reach) const {
  const glm::vec3 inverse = 1.0F / (direction + 1e-20F);
  std::optional<Found> found;
  bvh_.walk_nearest(
      reach,
      [&](const Box& box) {
        const glm::vec3 low = (box.low - origin) * inverse;
        const glm::vec3 high = (box.high - origin) * inverse;
        const float enter = glm::compMax(glm::min(low, high));
        const float exit = glm::compMin(glm::max(low, high));
        return enter <= exit ? std::max({enter, -exit, 0.0F})
                             : std::numeric_limits<float>::infinity();
      },
      [&](std::uint32_t index) {
        // Möller and Trumbore 1997.
        const auto& [corner, second, third] = triangles_[index];
        const glm::vec3 across = glm::cross(direction, third - corner);
        const float determinant = glm::dot(second - corner, across);
        if (!(determinant < 0)) return;
        const glm::vec3 normal = glm::cross(origin - corner, second - corner);
        const float u = glm::dot(origin - corner, across) / determinant;
        const float v = glm::dot(direction, normal) / determinant;
        const float distance = glm::dot(third - corner, normal) / determinant;
        if (std::min({u, v, 1 - u - v}) < -line_overlap || !(std::abs(distance) < reach)) return;
        reach = std::abs(distance);
        found = {index, {1 - u - v, u, v}, distance};
      });
  return found;
}

}  // namespace burin::geometry
