#pragma once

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
  bool has_uvs = false;
};

}  // namespace burin::scene
