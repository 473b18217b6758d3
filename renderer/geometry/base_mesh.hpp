#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "renderer/scene/mesh.hpp"

namespace burin::geometry {

struct Face {
  std::array<std::uint32_t, 3> vertices;
  std::array<glm::vec2, 3> uvs;
  std::array<glm::vec3, 3> shading_normals;  ///< They keep the file's hard edges.
};

/// An edge at which the UVs jump. It runs counter-clockwise around its near face.
struct Seam {
  std::array<std::uint32_t, 2> vertices;
  std::array<glm::vec2, 2> near_uvs;
  std::array<glm::vec2, 2> far_uvs;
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
BaseMesh condition(const scene::Mesh& mesh);

}  // namespace burin::geometry
