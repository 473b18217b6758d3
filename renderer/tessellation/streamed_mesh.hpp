#pragma once

#include <functional>

#include "renderer/geometry/box.hpp"
#include "renderer/scene/mesh.hpp"

namespace burin::tessellation {

/// Triangles, with the vertices that no other chunk uses.
struct Chunk {
  std::uint32_t first_vertex = 0;  ///< Vertices are numbered through the whole mesh.
  std::vector<scene::Vertex> vertices;
  std::vector<glm::uvec3> triangles;
  int slot = 0;
};

/// A mesh that is never in memory as a whole. Vertices that differ only in their normal or UV share
/// a position, and by their positions the triangles are joined wherever the surface is.
struct StreamedMesh {
  /// The vertices that chunks share. They come first, and so do their positions.
  std::vector<scene::Vertex> shared;
  /// Of those. Positions are numbered in the order in which they first come.
  std::vector<std::uint32_t> position_numbers;
  std::uint32_t shared_positions = 0;

  std::size_t vertex_count = 0;
  std::size_t triangle_count = 0;
  geometry::Box bounds;
  glm::dvec3 origin{0};  ///< Added to every position.
  /// Visits the chunks in order. It may be called again, and may then have to make them anew.
  std::function<void(const std::function<void(const Chunk&)>&)> for_each_chunk;

  const scene::Vertex& vertex(std::uint32_t number, const Chunk& chunk) const {
    return number < shared.size() ? shared[number] : chunk.vertices[number - chunk.first_vertex];
  }
  std::uint32_t position_number(std::size_t vertex_number) const {
    return vertex_number < shared.size() ? position_numbers[vertex_number]
                                         : vertex_number - shared.size() + shared_positions;
  }
  std::uint32_t position_count() const { return position_number(vertex_count); }

  /// Each calls `visit(vertex, is_new_position)` in order.
  void for_each_shared_vertex(const std::function<void(const scene::Vertex&, bool)>& visit) const;
  void for_each_vertex(const std::function<void(const scene::Vertex&, bool)>& visit) const;
  /// Numbers the shared positions, from any numbers that are equal for one position.
  void number_positions(const std::vector<std::uint32_t>& keys);
};

/// A whole mesh, in which equal vertices become one.
StreamedMesh stream_of(const scene::Mesh& mesh);

}  // namespace burin::tessellation
