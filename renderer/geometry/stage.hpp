#pragma once

#include <span>
#include <vector>

#include "renderer/geometry/bvh.hpp"
#include "renderer/geometry/prisms.hpp"

namespace burin::geometry {

struct TileId {
  int object;
  int tile;
  auto operator<=>(const TileId&) const = default;
};

/// What a device's copy lacks after edits. Each list is sorted and has no repeats.
struct Changes {
  std::vector<TileId> tiles;
  std::vector<std::uint32_t> prisms;
  std::vector<std::uint32_t> nodes;
};

/// A scene made ready for rays: its prisms, their hierarchy, and the maps that are the truth for
/// any device's copy. Geometry is in stage space, the world moved and scaled so that the subject is
/// a unit sphere; thus millimetres, kilometres and far-off origins all get the same precision.
class Stage {
 public:
  /// Texels beyond an island's edge that belong to it, for filters to read.
  static constexpr float gutter_texels = 3;

  Stage(scene::Scene scene, Method method);

  const scene::Scene& scene() const { return scene_; }
  const std::vector<layout::Prism>& prisms() const { return set_.prisms; }
  const std::vector<layout::PrismShading>& shading() const { return set_.shading; }
  const Bvh& bvh() const { return bvh_; }
  const scene::Sphere& subject() const { return subject_; }

  double world_per_stage() const { return subject_.radius; }
  glm::dvec3 to_stage(glm::dvec3 world) const {
    return (world - subject_.centre) / subject_.radius;
  }
  glm::dvec3 to_world(glm::dvec3 stage) const { return stage * subject_.radius + subject_.centre; }

  /// Tiles are numbered through all objects; the index after the last object gives their count.
  std::uint32_t first_tile(int object) const { return first_tiles_[object]; }
  /// The prisms that may read the tile, or have their gutter on it.
  std::span<const std::uint32_t> prisms_on(TileId id) const;

  /// The displacement of an object that has one.
  const scene::Displacement& displacement(int object) const;
  /// Its map for editing. Call `refit` with the changed tiles before the next ray.
  scene::HeightMap& heights(int object);
  /// Fits the prisms on these tiles, and their boxes, to the new heights. Nothing is rebuilt.
  void refit(std::span<const TileId> tiles);
  /// Hands over what `refit` has changed since the last call.
  Changes take_changes();

 private:
  void index_tiles();
  void fit(std::span<const std::uint32_t> prisms);
  void compact_changes();

  scene::Scene scene_;
  scene::Sphere subject_;
  PrismSet set_;
  Bvh bvh_;
  std::vector<std::uint32_t> first_tiles_{0};
  std::vector<std::vector<std::uint32_t>> tile_prisms_;
  Changes changes_;
};

}  // namespace burin::geometry
