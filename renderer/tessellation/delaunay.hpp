#pragma once

#include <glm/glm.hpp>
#include <vector>

namespace burin::tessellation {

/// A Delaunay triangulation of points in one triangle, to which points are added one by one.
/// A half-edge is three times its triangle, plus the corner that it starts at.
class Delaunay {
 public:
  /// `corners` run counter-clockwise. `shape` takes places to the plane in which circles are round.
  Delaunay(const std::array<glm::ivec2, 3>& corners, const glm::dmat2& shape);

  /// Adds a point on the outer edge that starts at the point `after`, and returns its number.
  int add_on_border(glm::ivec2 place, int after);
  /// Adds a point that `is_within` the triangle.
  void add_inside(glm::ivec2 place, int triangle);
  bool is_within(glm::ivec2 place, int triangle) const;

  const std::vector<glm::ivec2>& places() const { return places_; }
  int size() const { return static_cast<int>(points_.size() / 3); }
  glm::ivec3 corners(int triangle) const {
    return {points_[3 * triangle], points_[3 * triangle + 1], points_[3 * triangle + 2]};
  }
  bool is_border(int half_edge) const { return twins_[half_edge] < 0; }

  /// The triangles that are new or other than they were. The caller empties it.
  std::vector<int> changed{0};

 private:
  int add_triangle();
  void set(int triangle, glm::ivec3 points, glm::ivec3 twins);
  /// Flips edges until the triangles at the newest point are Delaunay's again.
  void restore(std::initializer_list<int> triangles);
  bool should_flip(int a, int b, int near, int far) const;

  glm::dmat2 shape_;
  std::vector<glm::ivec2> places_;
  std::vector<int> points_;        ///< By half-edge: where it starts,
  std::vector<int> twins_;         ///< and the one that runs against it, or -1.
  std::vector<int> border_edges_;  ///< By point on the border: the outer half-edge from it.
  std::vector<int> pending_;
};

}  // namespace burin::tessellation
