#include "tests/support/mesh_distance.hpp"

#include <glm/glm.hpp>
#include <glm/gtx/hash.hpp>
#include <random>
#include <unordered_map>

#include "base/parallel.hpp"
#include "renderer/geometry/surface.hpp"
#include "renderer/geometry/triangle_tree.hpp"

namespace burin::support {

std::vector<glm::vec3> surface_points(const scene::Object& object, std::size_t count) {
  const geometry::Surface surface(object);
  std::vector<double> areas;
  for (const geometry::Face& face : surface.base().faces) {
    const auto [a, b, c] = surface.base().corners(face);
    areas.push_back(glm::length(glm::cross(b - a, c - a)));
  }
  std::mt19937 random(1);
  std::discrete_distribution<std::size_t> any_face(areas.begin(), areas.end());
  std::exponential_distribution<float> any_weight;
  const glm::dmat4 matrix = object.matrix();
  std::vector<glm::vec3> points;
  while (points.size() < count) {
    const geometry::Face& face = surface.base().faces[any_face(random)];
    glm::vec3 weights{any_weight(random), any_weight(random), any_weight(random)};
    weights /= weights.x + weights.y + weights.z;
    points.emplace_back(matrix *
                        glm::dvec4(surface.point(face, weights, surface.height(face, weights)), 1));
  }
  return points;
}

std::vector<float> sorted_distances(const std::vector<glm::vec3>& points, const scene::Mesh& mesh) {
  std::vector<geometry::Triangle> triangles;
  for (const glm::uvec3& corners : mesh.triangles) {
    const auto at = [&](int i) {
      return glm::vec3(mesh.origin) + mesh.vertices[corners[i]].position;
    };
    triangles.push_back({at(0), at(1), at(2)});
  }
  const geometry::TriangleTree tree(std::move(triangles));
  std::vector<float> distances(points.size());
  parallel_for(points.size(), 256,
               [&](std::size_t i) { distances[i] = tree.nearest(points[i]).distance; });
  std::ranges::sort(distances);
  return distances;
}

bool is_closed(const scene::Mesh& mesh) {
  std::unordered_map<glm::mat2x3, int> balance;
  for (const glm::uvec3& triangle : mesh.triangles) {
    for (int i = 0; i < 3; ++i) {
      const glm::vec3 from = mesh.vertices[triangle[i]].position;
      const glm::vec3 to = mesh.vertices[triangle[(i + 1) % 3]].position;
      balance[{from, to}] += 1;
      balance[{to, from}] += 1000;
    }
  }
  return std::ranges::all_of(balance, [](const auto& entry) { return entry.second == 1001; });
}

}  // namespace burin::support
