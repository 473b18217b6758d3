#pragma once

#include "renderer/geometry/base_mesh.hpp"
#include "renderer/scene/scene.hpp"

namespace burin::geometry {

/// Carries maps from one mesh over to another: by UV on the faces whose UVs the old mesh had too,
/// and elsewhere from the old mesh's nearest point.
class MeshTransfer {
 public:
  /// `size` and `udims` are those of the old height map. The new mesh gets an atlas if texels must
  /// move and its own UVs overlap.
  MeshTransfer(std::shared_ptr<const scene::Mesh> from, std::shared_ptr<const scene::Mesh> to,
               glm::ivec2 size, glm::ivec2 udims);

  const std::shared_ptr<const scene::Mesh>& from() const { return from_; }
  const std::shared_ptr<const scene::Mesh>& to() const { return to_; }
  /// Of the new maps.
  glm::ivec2 udims() const { return udims_; }
  /// Of the new mesh's faces. If it is 1, maps stay as they are.
  double share_by_uv() const { return share_by_uv_; }
  /// The greatest distance over which a texel was carried, in the mesh's units.
  float furthest() const { return furthest_; }

  /// What lies between the new islands is set to `zero`.
  scene::HeightMap carry(const scene::HeightMap& map, float zero) const;

  /// Gives `object`, which has the old mesh, the new one under its own materials. Their maps are
  /// laid out anew where need be.
  void carry_materials(scene::Object& object) const;

 private:
  static constexpr std::uint32_t no_face = ~0U;
  struct Source {
    std::uint32_t face = no_face;  ///< Of the old mesh, whose point is the nearest.
    glm::vec2 weights{0};          ///< Of its second and third corners.
    bool is_by_uv = false;
  };

  void find_sources();
  std::shared_ptr<const scene::ColorImage> carry(const scene::Object& object,
                                                 const scene::MaterialMapKind& kind) const;

  std::shared_ptr<const scene::Mesh> from_;
  std::shared_ptr<const scene::Mesh> to_;
  glm::ivec2 size_;
  glm::ivec2 udims_;
  BaseMesh old_;
  std::vector<bool> is_by_uv_;       ///< For each triangle of the new mesh,
  std::vector<std::uint8_t> slots_;  ///< and the material of the nearest old one.
  double share_by_uv_ = 0;
  float furthest_ = 0;
  scene::Image<Source> sources_;  ///< Row 0 is at v = 0. Empty if no texel moves.
};

}  // namespace burin::geometry
