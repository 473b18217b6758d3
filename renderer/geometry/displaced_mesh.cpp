#include "renderer/geometry/displaced_mesh.hpp"

#include <glm/glm.hpp>

#include "base/parallel.hpp"
#include "renderer/geometry/surface.hpp"

namespace burin::geometry {
namespace {

/// A point on an edge of the base mesh: its two vertices, the lower first, and the cuts from that.
struct EdgePoint {
  std::array<std::uint32_t, 3> place;
  std::uint32_t vertex;  ///< In the new mesh.
  auto operator<=>(const EdgePoint&) const = default;
};

/// `steps` are the point's weights times the cuts. A corner is an edge from itself to itself.
std::optional<std::array<std::uint32_t, 3>> place_on_edge(const Face& face, glm::ivec3 steps) {
  for (int i = 0; i < 3; ++i) {
    if (steps[i] != 0) continue;
    int a = (i + 1) % 3;
    int b = (i + 2) % 3;
    if (steps[a] == 0 || steps[b] == 0) a = b = steps[a] == 0 ? b : a;
    if (face.vertices[a] > face.vertices[b]) std::swap(a, b);
    return std::array{face.vertices[a], face.vertices[b], static_cast<std::uint32_t>(steps[b])};
  }
  return std::nullopt;
}

void join_edge_points(std::vector<EdgePoint>& points, scene::Mesh& mesh) {
  std::sort(points.begin(), points.end());
  for (auto first = points.begin(); first != points.end();) {
    const auto end = std::find_if(
        first, points.end(), [&](const EdgePoint& point) { return point.place != first->place; });
    glm::dvec3 sum(0);
    for (auto point = first; point != end; ++point) sum += mesh.vertices[point->vertex].position;
    const glm::vec3 mean = sum / static_cast<double>(end - first);
    for (; first != end; ++first) mesh.vertices[first->vertex].position = mean;
  }
}

}  // namespace

scene::Mesh displaced_mesh(const scene::Object& object, int cuts) {
  const Surface surface(object);
  const std::vector<Face>& faces = surface.base().faces;
  const glm::dmat4 matrix = object.matrix();
  const glm::dmat3 normal_matrix = glm::transpose(glm::inverse(glm::dmat3(matrix)));
  const bool is_mirrored = glm::determinant(glm::dmat3(matrix)) < 0;
  const glm::vec2 udims = object.displacement ? object.displacement->udims : glm::ivec2(1);
  const auto face_vertices = static_cast<std::size_t>(cuts + 1) * (cuts + 2) / 2;
  scene::Mesh mesh{.vertices = std::vector<scene::Vertex>(faces.size() * face_vertices),
                   .triangles = std::vector<glm::uvec3>(faces.size() * cuts * cuts),
                   .has_uvs = true,
                   .origin = scene::far_origin(scene::bounding_sphere(object))};
  std::vector<EdgePoint> edge_points(faces.size() * 3 * cuts);

  parallel_for(faces.size(), 1 + 1000 / face_vertices, [&](std::size_t index) {
    const Face& face = faces[index];
    auto vertex = static_cast<std::uint32_t>(index * face_vertices);
    glm::uvec3* triangle = &mesh.triangles[index * cuts * cuts];
    EdgePoint* edge_point = &edge_points[index * 3 * cuts];
    const auto add = [&](unsigned a, unsigned b, unsigned c) {
      *triangle++ = is_mirrored ? glm::uvec3(a, c, b) : glm::uvec3(a, b, c);
    };
    for (int row = 0; row <= cuts; ++row) {
      for (int column = 0; row + column <= cuts; ++column, ++vertex) {
        const glm::ivec3 steps(cuts - row - column, column, row);
        const glm::vec3 weights = glm::vec3(steps) / static_cast<float>(cuts);
        const glm::dvec3 point =
            matrix * glm::dvec4(surface.point(face, weights, surface.height(face, weights)), 1);
        const glm::dvec3 normal = normal_matrix * glm::dvec3(surface.normal(face, weights));
        mesh.vertices[vertex] = {
            point - mesh.origin,
            glm::length(normal) > 0 ? glm::normalize(normal) : glm::dvec3(0, 1, 0),
            interpolate(face.uvs, weights) * udims};
        if (const auto place = place_on_edge(face, steps)) *edge_point++ = {*place, vertex};
        const unsigned above = vertex + cuts + 1 - row;
        if (steps.x > 0) add(vertex, vertex + 1, above);
        if (steps.x > 1) add(vertex + 1, above + 1, above);
      }
    }
  });
  join_edge_points(edge_points, mesh);
  return mesh;
}

scene::Mesh base_mesh_of(const scene::Object& object) {
  const BaseMesh base = condition(*object.mesh);
  scene::Mesh mesh{.has_uvs = true, .origin = object.mesh->origin};
  for (const Face& face : base.faces) {
    mesh.triangles.push_back(glm::uvec3(0, 1, 2) + static_cast<unsigned>(mesh.vertices.size()));
    if (!object.mesh->slots.empty()) mesh.slots.push_back(face.slot);
    for (int i = 0; i < 3; ++i)
      mesh.vertices.push_back(
          {base.positions[face.vertices[i]], face.shading_normals[i], face.uvs[i]});
  }
  return mesh;
}

}  // namespace burin::geometry
