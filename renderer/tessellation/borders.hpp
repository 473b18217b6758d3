#pragma once

#include "renderer/tessellation/patches.hpp"
#include "renderer/tessellation/streamed_mesh.hpp"

namespace burin::tessellation {

/// Places in a patch are whole numbers, so that it is exact which side of a line they are on: the
/// weights of its second and third corners, times this.
inline constexpr int whole_weight = 1 << 24;

inline glm::vec3 weights_of(glm::ivec2 place) {
  return glm::vec3(whole_weight - place.x - place.y, place) / float{whole_weight};
}

/// The vertices on the edges of all patches, for one tolerance. Each edge is fitted once for all
/// patches that meet there, which keeps the mesh closed however they are refined within.
///
/// Where heights jump at a UV seam, each side has its own positions, and a wall joins them as in
/// the tracer. At a vertex where more than two islands meet, the walls close up to one point, or
/// four of them might share an edge.
class Borders {
 public:
  struct Point {
    glm::ivec2 place;
    std::uint32_t vertex;
  };

  /// The patches must outlive it. Without `with_shading`, vertices have only positions.
  Borders(const Patches& patches, float tolerance, bool with_shading);

  /// A patch's three corners, and then the points on each of its edges in turn.
  std::vector<Point> around(std::size_t patch) const;

  std::vector<scene::Vertex> vertices;
  std::vector<std::uint32_t> position_keys;  ///< Equal for vertices that are one point.
  std::vector<Chunk> walls;
  float error = 0;

 private:
  /// An edge's points, in the direction of its first corner.
  struct Polyline {
    std::uint32_t first = 0;  ///< In `steps_`.
    std::uint32_t count = 0;
  };

  void add_corners();
  void add_edge(std::size_t edge, const std::vector<int>& steps);
  void add_wall(std::size_t edge);
  std::uint32_t add_vertex(std::size_t patch, glm::vec3 weights, glm::vec3 position,
                           std::uint32_t key);
  /// The vertex of a corner's side at a point of its edge, from -1 at the start to `count`.
  std::uint32_t vertex_on(std::uint32_t corner, int point) const;

  const Patches& patches_;
  float tolerance_;
  bool with_shading_;
  std::uint32_t next_key_ = 0;
  std::vector<std::uint32_t> corner_vertices_;
  std::vector<std::uint32_t> side_vertices_;  ///< By corner: the first of its edge's, which follow.
  std::vector<Polyline> polylines_;
  std::vector<int> steps_;  ///< Along the edge, up to `whole_weight`.
};

}  // namespace burin::tessellation
