#pragma once

#include <glm/mat3x3.hpp>
#include <optional>

#include "renderer/geometry/base_mesh.hpp"

namespace burin::geometry {

/// A triangle within a face of a base mesh.
struct Piece {
  std::uint32_t face;
  std::array<std::uint32_t, 3> vertices;  ///< The base mesh's keep their numbers.
  glm::dmat3 weights{1};                  ///< A column for each corner: its place in the face.
  bool is_settled = false;                ///< It has wished for no cut, and has had none since.

  template <typename Value>
  Value at_corner(const std::array<Value, 3>& of_face, int corner) const {
    using Precise = glm::vec<Value::length(), double>;
    return Value(weights[corner].x * Precise(of_face[0]) + weights[corner].y * Precise(of_face[1]) +
                 weights[corner].z * Precise(of_face[2]));
  }
};

/// How a piece is to be cut.
struct Cut {
  /// For the edge from each corner to the next, how far along it; 0 for not at all.
  std::array<double, 3> edges{};
  std::optional<glm::dvec3> inside;  ///< Weights of a new vertex, if no edge is cut.
};

/// A base mesh cut into smaller triangles that still meet edge to edge.
struct Pieces {
  explicit Pieces(const BaseMesh& mesh);

  /// Makes one cut for each piece; a piece also takes the cuts of its neighbours' edges. Returns
  /// whether there was any.
  bool cut(const std::vector<Cut>& cuts);

  std::vector<Piece> all;
  std::uint32_t vertex_count;
};

}  // namespace burin::geometry
