#pragma once

#include <span>

#include "renderer/geometry/pieces.hpp"
#include "renderer/geometry/surface.hpp"

namespace burin::tessellation {

/// The displaced surface over one patch, by weights of its corners. Points are measured from
/// its first corner, which keeps their precision.
struct PatchSurface {
  glm::vec3 lift(glm::vec3 weights, float value) const {
    const float length = std::max(glm::length(normals * weights), 1e-12F);
    return displacement->height(value) / length * (rulings * weights);
  }
  glm::vec3 lift(glm::vec3 weights) const {
    return displacement ? lift(weights, displacement->map.sample(texels * weights)) : glm::vec3(0);
  }
  glm::vec3 point(glm::vec3 weights, float value) const {
    return corners * weights + lift(weights, value);
  }
  glm::vec3 point(glm::vec3 weights) const { return corners * weights + lift(weights); }
  /// In the output. Without relief, it is rounded only once.
  glm::vec3 placed(glm::vec3 weights) const {
    return placed_corners * glm::dvec3(weights) + glm::dvec3(lift(weights));
  }

  /// The distance between two of its points. A cliff counts only so far, as no cut shortens that.
  float span(glm::vec3 from, glm::vec3 to) const {
    return std::min(glm::distance(point(from), point(to)), 2 * glm::length(corners * (from - to)));
  }

  const scene::Displacement* displacement;  ///< Null for a patch without relief.
  glm::dmat3 placed_corners;
  glm::mat3 corners;
  glm::mat3 rulings;
  glm::mat3 normals;  ///< The rulings in the object's own space, and not faded.
  glm::mat3x2 texels;
};

/// What is this share of the tolerance from the surface fits it exactly, however long it is.
inline constexpr float exact_share = 0.002F;

/// An object's base mesh as triangles that can be refined one at a time: its faces, of which the
/// large ones with relief are cut up. A corner is three times its patch, plus its place in that.
class Patches {
 public:
  /// The object must outlive it. `matrix` leads from its mesh's positions to the output's. Faces
  /// are cut to suit an output of about `triangles`.
  Patches(const scene::Object& object, const glm::dmat4& matrix, std::size_t triangles);

  std::size_t size() const { return pieces_.all.size(); }
  std::uint32_t vertex_count() const { return pieces_.vertex_count; }
  bool has_relief(std::size_t patch) const { return has_relief_[patch] != 0; }
  std::uint32_t vertex_at(std::uint32_t corner) const {
    return pieces_.all[corner / 3].vertices[corner % 3];
  }
  static std::uint32_t next(std::uint32_t corner) { return corner / 3 * 3 + (corner + 1) % 3; }
  int slot(std::size_t patch) const { return face_of(patch).slot; }
  bool is_mirrored() const { return glm::determinant(glm::dmat3(matrix_)) < 0; }
  /// Texels between samples. It is above 1 only where the map is repeated very often.
  int stride() const { return stride_; }

  /// Where an output of this many triangles has some to spare, they go to the longest edges under
  /// relief, since slivers shade badly even where they fit.
  void limit_edges(std::size_t triangles);
  /// A coarse tolerance lifts the limit, so that any count can be met.
  float longest_edge(float tolerance) const;

  std::size_t edge_count() const { return edge_starts_.size() - 1; }
  /// The corners from which an edge runs to the next corner of their patches.
  std::span<const std::uint32_t> corners_on(std::size_t edge) const {
    return {&edge_corners_[edge_starts_[edge]], edge_starts_[edge + 1] - edge_starts_[edge]};
  }
  std::uint32_t edge_at(std::uint32_t corner) const { return corner_edges_[corner]; }

  PatchSurface surface(std::size_t patch) const {
    return surface_over(pieces_.all[patch], has_relief(patch));
  }
  /// With the normal that shading sees, and the height map's UV.
  scene::Vertex vertex(std::size_t patch, glm::vec3 weights, glm::vec3 position) const;
  /// Whether two corners at one vertex read the same place of the map,
  bool have_same_uv(std::uint32_t a, std::uint32_t b) const;
  /// and are shaded alike.
  bool have_same_normal(std::uint32_t a, std::uint32_t b) const;

  /// What keeps a slicer from taking the base: holes, and faces that look inwards.
  Warnings faults() const;

 private:
  const geometry::Face& face_of(std::size_t patch) const {
    return surface_.base().faces[pieces_.all[patch].face];
  }
  PatchSurface surface_over(const geometry::Piece& piece, bool is_displaced) const;
  void cut_large_faces(std::size_t triangles);
  void find_edges();

  glm::dmat4 matrix_;
  glm::dmat3 normal_matrix_;
  int stride_;
  float longest_edge_ = INFINITY;
  geometry::Surface surface_;
  geometry::Pieces pieces_;
  std::vector<char> has_relief_;
  std::vector<std::uint32_t> edge_corners_;
  std::vector<std::uint32_t> edge_starts_;
  std::vector<std::uint32_t> corner_edges_;
};

}  // namespace burin::tessellation
