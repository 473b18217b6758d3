#include "renderer/geometry/base_mesh.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>

#include "renderer/geometry/creases.hpp"
#include "renderer/geometry/welding.hpp"

namespace burin::geometry {
namespace {

/// Normals within 2.5 degrees count as the same one, written twice.
constexpr double same_normal_cosine = 0.999;
/// Without normals in the file, a corner that leans more than 50 degrees is shaded as hard, if all
/// corners of its face do. That keeps a box flat and a coarse organic shape smooth.
constexpr double hard_corner_cosine = 0.64;

glm::dvec3 unit_or(glm::dvec3 vector, glm::dvec3 fallback) {
  const double length = glm::length(vector);
  return length > 0 ? vector / length : fallback;
}

glm::dvec3 edge(const BaseMesh& mesh, const Face& face, int from, int to) {
  return glm::dvec3(mesh.positions[face.vertices[to % 3]]) -
         glm::dvec3(mesh.positions[face.vertices[from]]);
}

/// The file's normals say which side is outside, so a face wound against all three is turned.
void wind_with_normals(const BaseMesh& mesh, Face& face) {
  const glm::vec3 normal = mesh.face_normal(face);
  if (std::ranges::all_of(face.shading_normals,
                          [&](glm::vec3 given) { return glm::dot(given, normal) < -0.5F; })) {
    std::swap(face.vertices[1], face.vertices[2]);
    std::swap(face.uvs[1], face.uvs[2]);
    std::swap(face.material_uvs[1], face.material_uvs[2]);
    std::swap(face.shading_normals[1], face.shading_normals[2]);
  }
}

void find_displacement_normals(BaseMesh& mesh) {
  struct NormalSums {
    glm::dvec3 weighted{0};
    glm::dvec3 any_face{0, 1, 0};
    glm::dvec3 given{0};
    bool disputed = false;
  };
  std::vector<NormalSums> sums(mesh.positions.size());
  for (const Face& face : mesh.faces) {
    const glm::dvec3 normal = mesh.face_normal(face);
    for (int i = 0; i < 3; ++i) {
      NormalSums& at = sums[face.vertices[i]];
      at.weighted += normal * mesh.corner_angle(face, i);
      at.any_face = unit_or(normal, at.any_face);
      const glm::dvec3 given = face.shading_normals[i];
      if (at.given == glm::dvec3(0)) at.given = given;
      if (given != glm::dvec3(0) && glm::dot(given, at.given) < same_normal_cosine) {
        at.disputed = true;
      }
    }
  }
  for (const NormalSums& at : sums) {
    // The two sides of a card cancel out; then either side will do.
    const bool cancels = glm::length(at.weighted) < 1e-5;
    const glm::dvec3 mean = cancels ? at.any_face : glm::normalize(at.weighted);
    mesh.normals.emplace_back(at.disputed ? mean : unit_or(at.given, mean));
  }
}

void fill_shading_normals(BaseMesh& mesh) {
  for (Face& face : mesh.faces) {
    const glm::vec3 flat = mesh.face_normal(face);
    const bool is_hard =
        flat != glm::vec3(0) && std::ranges::all_of(face.vertices, [&](std::uint32_t vertex) {
          return glm::dot(mesh.normals[vertex], flat) < hard_corner_cosine;
        });
    for (int i = 0; i < 3; ++i) {
      if (face.shading_normals[i] == glm::vec3(0)) {
        face.shading_normals[i] = is_hard ? flat : mesh.normals[face.vertices[i]];
      }
    }
  }
}

}  // namespace

glm::dvec3 BaseMesh::face_normal(const Face& face) const {
  const glm::dvec3 a = edge(*this, face, 0, 1);
  const glm::dvec3 b = edge(*this, face, 0, 2);
  const glm::dvec3 normal = glm::cross(a, b);
  const bool has_area = glm::length(normal) > 1e-6 * glm::length(a) * glm::length(b);
  return has_area ? glm::normalize(normal) : glm::dvec3(0);
}

double BaseMesh::corner_angle(const Face& face, int corner) const {
  const glm::dvec3 a = edge(*this, face, corner, corner + 1);
  const glm::dvec3 b = edge(*this, face, corner, corner + 2);
  return std::atan2(glm::length(glm::cross(a, b)), glm::dot(a, b));
}

void find_seams(BaseMesh& mesh) {
  mesh.seams.clear();
  for (const auto [near_corner, far_corner] : shared_edges(mesh)) {
    const Face& near = mesh.faces[near_corner / 3];
    const Face& far = mesh.faces[far_corner / 3];
    Seam seam{.slot = near.slot};
    for (std::uint32_t end = 0; end < 2; ++end) {
      const std::uint32_t corner = (near_corner + end) % 3;
      seam.vertices[end] = near.vertices[corner];
      seam.rulings[end] = mesh.ruling(near, static_cast<int>(corner));
      seam.near_uvs[end] = near.uvs[corner];
      seam.material_uvs[end] = near.material_uvs[corner];
      seam.far_uvs[end] =
          far.uvs[std::ranges::find(far.vertices, seam.vertices[end]) - far.vertices.begin()];
    }
    const bool moves = mesh.fade(seam.vertices[0]) > 0 || mesh.fade(seam.vertices[1]) > 0;
    if (moves && seam.near_uvs != seam.far_uvs) mesh.seams.push_back(seam);
  }
}

std::vector<std::array<std::uint32_t, 2>> shared_edges(const BaseMesh& mesh) {
  struct HalfEdge {
    std::uint64_t ends;
    std::uint32_t corner;
    auto operator<=>(const HalfEdge&) const = default;
  };
  std::vector<HalfEdge> edges;
  for (std::uint32_t corner = 0; corner < 3 * mesh.faces.size(); ++corner) {
    const auto& vertices = mesh.faces[corner / 3].vertices;
    edges.push_back({edge_key(vertices[corner % 3], vertices[(corner + 1) % 3]), corner});
  }
  std::sort(edges.begin(), edges.end());
  std::vector<std::array<std::uint32_t, 2>> pairs;
  for (std::size_t i = 1; i < edges.size(); ++i) {
    if (edges[i].ends == edges[i - 1].ends) pairs.push_back({edges[i - 1].corner, edges[i].corner});
  }
  return pairs;
}

BaseMesh condition(const scene::Mesh& mesh, glm::ivec2 udims) {
  BaseMesh base;
  const std::vector<std::uint32_t> welded = weld(mesh.vertices, corners_of(mesh), base.positions);
  for (std::uint32_t index = 0; index < mesh.triangles.size(); ++index) {
    const glm::uvec3 triangle = mesh.triangles[index];
    Face face{.triangle = index, .slot = mesh.slots.empty() ? 0 : mesh.slots[index]};
    for (int i = 0; i < 3; ++i) {
      face.vertices[i] = welded[triangle[i]];
      face.uvs[i] = mesh.map_uv(triangle[i]) / glm::vec2(udims);
      face.material_uvs[i] = mesh.vertices[triangle[i]].uv;
      face.shading_normals[i] = mesh.vertices[triangle[i]].normal;
    }
    const auto [a, b, c] = face.vertices;
    if (a == b || b == c || c == a) {
      ++base.collapsed_faces;
      continue;
    }
    wind_with_normals(base, face);
    base.faces.push_back(face);
  }
  find_displacement_normals(base);
  fill_shading_normals(base);
  if (mesh.crease_angle) find_creases(base, *mesh.crease_angle);
  find_seams(base);
  return base;
}

}  // namespace burin::geometry
