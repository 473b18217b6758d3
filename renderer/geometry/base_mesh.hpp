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
};

/// A mesh that can be displaced without tearing: all corners at one position are one vertex, with
/// one unit displacement normal.
struct BaseMesh {
  std::vector<glm::vec3> positions;
  std::vector<glm::vec3> normals;
  std::vector<Face> faces;
  std::vector<Seam> seams;
  std::size_t collapsed_faces = 0;  ///< Dropped, because two of their corners coincide.
};

/// Welds `mesh` and finds its normals and seams. A displacement normal is the file's where the file
/// gives just one for that position, and otherwise the angle-weighted mean of the faces there.
/// A face of three distinct points in a line is kept: displaced, it may well have an area.
/// The height map's UVs are divided by `udims`, so that 0 to 1 spans that map.
BaseMesh condition(const scene::Mesh& mesh, glm::ivec2 udims = glm::ivec2(1));

/// The pairs of corners whose edges to their next corners coincide. A corner is three times its
/// face, plus its place in that. Where more than two faces meet, each is paired with the next.
std::vector<std::array<std::uint32_t, 2>> shared_edges(const BaseMesh& mesh);

}  // namespace burin::geometry
