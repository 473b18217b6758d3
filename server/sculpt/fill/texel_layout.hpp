#pragma once

#include <glm/geometric.hpp>

#include "renderer/geometry/box.hpp"
#include "renderer/geometry/texel_owners.hpp"
#include "server/sculpt/fill/tiles.hpp"

namespace burin::sculpt {

/// Where a texel lies on the base mesh, without the mesh's origin.
struct TexelPoint {
  glm::vec3 position;
  float size;        ///< Of the texel there; 0 for one that belongs to no face.
  glm::vec3 normal;  ///< It keeps the mesh's hard edges.
  float lift;        ///< How far the smooth surface that the normals suggest is above the facet.
  glm::vec3 ruling;  ///< The unit direction of displacement.
  float area;        ///< 0 in the padding around an island.
  glm::vec2 uv;      ///< The mesh's own.
  float scale;       ///< The logarithms of the texel's size, in the mesh's units and in its UVs.
  float uv_scale;
};

using TexelPoints = std::vector<TexelPoint>;

/// A map of one size on one mesh. Any number of threads may read it.
class TexelLayout {
 public:
  TexelLayout(std::shared_ptr<const scene::Mesh> mesh, glm::ivec2 udims, glm::ivec2 size);
  TexelLayout(const TexelLayout&) = delete;
  TexelLayout& operator=(const TexelLayout&) = delete;

  const std::shared_ptr<const scene::Mesh>& mesh() const { return mesh_; }
  const scene::HeightMap& grid() const { return owners_.grid(); }
  const geometry::Box& box() const { return box_; }
  float radius() const { return 0.5F * glm::length(box_.size()); }
  /// Around the faces on a tile.
  const geometry::Box& box_of(int tile) const { return tile_boxes_[tile]; }
  bool has_faces(int tile) const { return !owners_.faces_on(tile).empty(); }
  /// The mean distance of the surface from an axis through the middle of the box, or with axis 3
  /// from that middle. What faces straight away counts the most.
  float mean_radius(int axis) const { return mean_radii_[axis]; }
  /// The least that masks of the surface resolve.
  float finest_cell() const { return finest_cell_; }

  TexelPoints points(int tile) const;

 private:
  void measure();

  std::shared_ptr<const scene::Mesh> mesh_;
  geometry::BaseMesh base_;
  geometry::TexelOwners owners_;
  geometry::Box box_;
  std::vector<geometry::Box> tile_boxes_;
  std::array<float, 4> mean_radii_{};
  float finest_cell_ = 1;
};

}  // namespace burin::sculpt
