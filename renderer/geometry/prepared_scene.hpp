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
  /// A tile counts as changed with the first row or column of the next, which filters read too.
  std::vector<TileId> tiles;
  std::array<std::vector<TileId>, scene::overlay::maps.size()> overlay_tiles;
  std::vector<std::uint32_t> prisms;
  std::vector<std::uint32_t> nodes;
  bool geometry = false;  ///< All of it is new, heights included.
  bool materials = false;
  bool lighting = false;
};

/// A scene made ready for rays: its prisms, their hierarchy, and the maps that are the truth for
/// any device's copy. Geometry is in render space, the world moved and scaled so that the subject
/// is a unit sphere; thus millimetres, kilometres and far-off origins all get the same precision.
class PreparedScene {
 public:
  /// Texels beyond an island's edge that belong to it, for filters to read.
  static constexpr float gutter_texels = 3;

  PreparedScene(scene::Scene scene, Method method);

  const scene::Scene& scene() const { return scene_; }
  const std::vector<layout::Prism>& prisms() const { return set_.prisms; }
  const std::vector<layout::PrismShading>& shading() const { return set_.shading; }
  const Bvh& bvh() const { return bvh_; }
  const scene::Sphere& subject() const { return subject_; }

  double world_per_render() const { return subject_.radius; }
  glm::dvec3 to_render(glm::dvec3 world) const {
    return (world - subject_.centre) / subject_.radius;
  }
  glm::dvec3 to_world(glm::dvec3 prepared) const {
    return prepared * subject_.radius + subject_.centre;
  }

  /// Tiles are numbered through all objects; the index after the last object gives their count.
  std::uint32_t first_tile(int object) const { return first_tiles_[object]; }
  /// The prisms that may read the tile, or have their gutter on it.
  std::span<const std::uint32_t> prisms_on(TileId id) const;

  /// The displacement of an object that has one.
  const scene::Displacement& displacement(int object) const;
  int slot_of(const layout::Prism& prism) const;
  const scene::Material& material_of(const layout::Prism& prism) const;

  /// Goes over to another scene at the cost of what differs. For new heights, the prisms on them
  /// and their boxes are fitted anew, and nothing is rebuilt; another mesh, transform, map size or
  /// scale rebuilds all geometry. After an Error the prepared scene is as it was.
  void update(scene::Scene next);
  /// Counts the rebuilds, after each of which the prisms have other numbers.
  int generation() const { return generation_; }
  /// Hands over what `update` has changed since the last call.
  Changes take_changes();
  /// What that would give, but unsorted and with repeats.
  const Changes& changes() const { return changes_; }

 private:
  void index_tiles();
  void fit(std::span<const std::uint32_t> prisms);
  void refit(std::vector<std::uint32_t> prisms);
  void note_heights(int object, const scene::HeightMap& next, std::vector<std::uint32_t>& prisms);
  void note_overlays(int object, const scene::Overlays& next);
  void compact_changes();

  Method method_;
  int generation_ = 0;
  scene::Scene scene_;
  scene::Sphere subject_;
  PrismSet set_;
  Bvh bvh_;
  std::vector<std::uint32_t> first_tiles_{0};
  std::vector<std::uint32_t> first_materials_{0};
  std::vector<std::vector<std::uint32_t>> tile_prisms_;
  Changes changes_;
};

}  // namespace burin::geometry
