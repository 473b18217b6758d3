#pragma once

#include <cstdint>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <memory>
#include <optional>
#include <vector>

namespace burin::scene {

struct Vertex {
  glm::vec3 position{0};
  glm::vec3 normal{0};  ///< Zero where the file gives none.
  glm::vec2 uv{0};      ///< v = 0 is the bottom row of a map.
};

/// Polygons as a file gives them, for subdivision.
struct Cage {
  std::vector<Vertex> vertices;
  std::vector<std::uint32_t> sizes;    ///< For each polygon, its number of corners.
  std::vector<std::uint32_t> corners;  ///< Their vertices, polygon after polygon.
  std::vector<std::uint8_t> slots;     ///< As a mesh's.
  bool has_uvs = false;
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
  /// Edges whose faces turn by more than this many degrees are hard; see geometry/creases.hpp.
  std::optional<float> crease_angle;
  /// What it is the Catmull-Clark limit surface of, with the same origin; or null.
  std::shared_ptr<const Cage> cage;

  /// Whether the height map lies on the cage as it does on the mesh.
  bool has_mapped_cage() const { return cage && cage->has_uvs && atlas.empty(); }
  glm::vec2 map_uv(std::size_t vertex) const {
    return atlas.empty() ? vertices[vertex].uv : atlas[vertex];
  }
};

}  // namespace burin::scene
