#pragma once

#include <cstdint>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <vector>

namespace burin::scene {

struct Vertex {
  glm::vec3 position{0};
  glm::vec3 normal{0};  ///< Zero where the file gives none.
  glm::vec2 uv{0};      ///< v = 0 is the bottom row of a map.
};

/// Triangles as a file gives them: not welded, and perhaps degenerate.
struct Mesh {
  std::vector<Vertex> vertices;
  std::vector<glm::uvec3> triangles;
  bool has_uvs = false;  ///< On all of it.
  /// For each vertex, UVs for the height map and what is painted with it. Empty if those share the
  /// material's.
  std::vector<glm::vec2> atlas;
  /// For each triangle, which of its object's materials it has. Empty if there is just one.
  std::vector<std::uint8_t> slots;
  /// Added to every position. A model far from its file's origin would lose its shape in floats.
  glm::dvec3 origin{0};

  glm::vec2 map_uv(std::size_t vertex) const {
    return atlas.empty() ? vertices[vertex].uv : atlas[vertex];
  }
};

}  // namespace burin::scene
