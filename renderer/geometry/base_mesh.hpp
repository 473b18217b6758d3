#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "renderer/scene/mesh.hpp"

namespace burin::geometry {

struct Face {
  std::array<std::uint32_t, 3> vertices;
  std::array<glm::vec2, 3> uvs;  ///< In the height map.
  std::array<glm::vec2, 3> material_uvs;
  std::array<glm::vec3, 3> shading_normals;  ///< They keep the file's hard edges.
  std::uint32_t triangle;                    ///< Of the mesh that it was made from.
  int slot;
};

/// An edge at which the UVs jump. It runs counter-clockwise around its near face.
struct Seam {
  std::array<std::uint32_t, 2> vertices;
  std::array<glm::vec2, 2> near_uvs;
  std::array<glm::vec2, 2> far_uvs;
  std::array<glm::vec2, 2> material_uvs;  ///< These two are the near face's.
  int slot;
  std::array<glm::vec3, 2> rulings;
};

/// A hard edge.
struct Crease {
  std::array<std::uint32_t, 2> vertices;
  std::array<std::uint32_t, 2> regions;  ///< On its two sides.
  float cosine;                          ///< Between the normals there.
};

/// A mesh that can be displaced without tearing: all corners at one position are one vertex, with
/// one unit displacement normal. With hard edges, see creases.hpp.
struct BaseMesh {
  std::vector<glm::vec3> positions;
  std::vector<glm::vec3> normals;
  std::vector<Face> faces;
  std::vector<Seam> seams;
  std::size_t collapsed_faces = 0;  ///< Dropped, because two of their corners coincide.

  std::vector<Crease> creases;
  /// With a crease angle: for each face, the region without hard edges that it lies in.
  std::vector<std::uint32_t> regions;
  /// After add_crease_bands: for each vertex, the share of its height that it is displaced by.
  std::vector<float> fades;

  /// The unit direction in which a corner is displaced.
  glm::vec3 ruling(const Face& face, int corner) const {
    return regions.empty() ? normals[face.vertices[corner]] : face.shading_normals[corner];
  }
  float fade(std::uint32_t vertex) const { return fades.empty() ? 1 : fades[vertex]; }
  std::array<glm::vec3, 3> corners(const Face& face) const {
    return {positions[face.vertices[0]], positions[face.vertices[1]], positions[face.vertices[2]]};
  }
  /// Unit length, or zero for a face without area.
  glm::dvec3 face_normal(const Face& face) const;
  /// In radians.
  double corner_angle(const Face& face, int corner) const;
};

/// Welds `mesh` and finds its normals and seams. A displacement normal is the file's where the file
/// gives just one for that position, and otherwise the angle-weighted mean of the faces there.
/// A face of three distinct points in a line is kept: displaced, it may well have an area.
/// The height map's UVs are divided by `udims`, so that 0 to 1 spans that map.
BaseMesh condition(const scene::Mesh& mesh, glm::ivec2 udims = glm::ivec2(1));

/// Fills `mesh.seams` anew.
void find_seams(BaseMesh& mesh);

/// The pairs of corners whose edges to their next corners coincide. A corner is three times its
/// face, plus its place in that. Where more than two faces meet, each is paired with the next.
std::vector<std::array<std::uint32_t, 2>> shared_edges(const BaseMesh& mesh);

}  // namespace burin::geometry
