#include "renderer/geometry/creases.hpp"

#include <algorithm>
#include <glm/glm.hpp>

#include "renderer/geometry/disjoint_sets.hpp"

namespace burin::geometry {
namespace {

/// Faces within a quarter of a degree lie in one plane.
constexpr double coplanar_cosine = 0.99999;
/// An edge at just the crease angle is smooth, however it was rounded.
constexpr double crease_margin = 1e-5;

using EdgePairs = std::vector<std::array<std::uint32_t, 2>>;

/// CAD programs close T-junctions with faces without area. Each takes the normal from across its
/// longest edge, or it would join the two sides of a crease.
std::vector<glm::dvec3> face_normals(const BaseMesh& mesh, const EdgePairs& edges) {
  std::vector<glm::dvec3> normals;
  normals.reserve(mesh.faces.size());
  for (const Face& face : mesh.faces) normals.push_back(mesh.face_normal(face));
  for (const auto& pair : edges) {
    for (int side = 0; side < 2; ++side) {
      const std::uint32_t face = pair[side] / 3;
      if (normals[face] == glm::dvec3(0) &&
          mesh.corner_angle(mesh.faces[face], static_cast<int>(pair[side] + 2) % 3) > 2)
        normals[face] = normals[pair[1 - side] / 3];
    }
  }
  return normals;
}

/// For each face, the area of the plane that it is a part of. As a weight, this keeps a wide flat
/// face from leaning towards the fillet beside it.
std::vector<double> plane_areas(const BaseMesh& mesh, const EdgePairs& edges,
                                const std::vector<glm::dvec3>& normals) {
  DisjointSets planes(mesh.faces.size());
  for (const auto [a, b] : edges) {
    if (glm::dot(normals[a / 3], normals[b / 3]) > coplanar_cosine) planes.join(a / 3, b / 3);
  }
  std::vector<double> areas(mesh.faces.size());
  for (std::uint32_t face = 0; face < areas.size(); ++face) {
    const auto [a, b, c] = mesh.corners(mesh.faces[face]);
    areas[planes.find(face)] += glm::length(glm::cross(glm::dvec3(b - a), glm::dvec3(c - a)));
  }
  for (std::uint32_t face = 0; face < areas.size(); ++face) areas[face] = areas[planes.find(face)];
  return areas;
}

}  // namespace

void find_creases(BaseMesh& mesh, float degrees) {
  const EdgePairs edges = shared_edges(mesh);
  const std::vector<glm::dvec3> normals = face_normals(mesh, edges);

  // Across each smooth edge, join the faces into regions, and the corners at each end into fans.
  DisjointSets regions(mesh.faces.size());
  DisjointSets fans(3 * mesh.faces.size());
  for (const auto [a, b] : edges) {
    const auto& near = mesh.faces[a / 3].vertices;
    const auto& far = mesh.faces[b / 3].vertices;
    const std::array ends{near[a % 3], near[(a + 1) % 3]};
    const double cosine = glm::dot(normals[a / 3], normals[b / 3]);
    const bool have_normals = normals[a / 3] != glm::dvec3(0) && normals[b / 3] != glm::dvec3(0);
    if (have_normals && cosine < std::cos(glm::radians(double{degrees})) - crease_margin) {
      mesh.creases.push_back({ends, {a / 3, b / 3}, static_cast<float>(cosine)});
      continue;
    }
    regions.join(a / 3, b / 3);
    for (std::uint32_t end = 0; end < 2; ++end)
      fans.join(a / 3 * 3 + (a + end) % 3,
                b / 3 * 3 + (std::ranges::find(far, ends[end]) - far.begin()));
  }
  for (std::uint32_t face = 0; face < mesh.faces.size(); ++face)
    mesh.regions.push_back(regions.find(face));
  for (Crease& crease : mesh.creases) {
    for (std::uint32_t& side : crease.regions) side = mesh.regions[side];
  }

  // Each fan has one normal.
  const std::vector<double> areas = plane_areas(mesh, edges, normals);
  std::vector<glm::dvec3> sums(3 * mesh.faces.size(), glm::dvec3(0));
  for (std::uint32_t corner = 0; corner < sums.size(); ++corner) {
    sums[fans.find(corner)] +=
        normals[corner / 3] * areas[corner / 3] *
        mesh.corner_angle(mesh.faces[corner / 3], static_cast<int>(corner % 3));
  }
  for (std::uint32_t corner = 0; corner < sums.size(); ++corner) {
    Face& face = mesh.faces[corner / 3];
    const glm::dvec3 sum = sums[fans.find(corner)];
    face.shading_normals[corner % 3] = glm::length(sum) > 0
                                           ? glm::vec3(glm::normalize(sum))
                                           : mesh.normals[face.vertices[corner % 3]];
  }
}

}  // namespace burin::geometry
