#pragma once

#include <set>

#include "renderer/tracer/materials.hpp"
#include "renderer/tracer/vulkan/descriptor_set.hpp"
#include "renderer/tracer/vulkan/tile_pool.hpp"

namespace burin::tracer::vulkan {

/// A device's copy of a prepared scene's materials, with their maps and the objects' overlays.
class DeviceMaterials {
 public:
  DeviceMaterials(Device& device, Uploader& uploader, const geometry::PreparedScene& prepared);

  /// Whether the prepared scene still has the maps and the number of materials that this has room
  /// for.
  bool fits() const { return plan_ == make_plan(prepared_.scene()); }
  /// It must fit. Maps wait for `upload_pending`, here as at the start.
  void update(const geometry::Changes& changes);
  /// Takes the tiles that it uploads off `tiles_left`.
  void upload_pending(std::size_t& tiles_left);
  bool has_pending() const { return !pending_images_.empty() || !pending_overlays_.empty(); }
  std::vector<Binding> bindings() const;

 private:
  struct Plan {
    MapPlaces places;  ///< The first tile of each map in the pool.
    std::uint32_t tiles = 0;
    std::size_t materials = 0;

    bool operator==(const Plan&) const = default;
  };

  /// The plan keeps the image alive.
  struct ImageTile {
    const scene::ColorImage* image;
    glm::ivec2 corner;
    std::uint32_t tile;
  };

  static Plan make_plan(const scene::Scene& scene);
  void upload_table();
  void upload_image(const ImageTile& part);
  void upload_overlays(geometry::TileId id, int which);
  void queue_all_overlays();

  const geometry::PreparedScene& prepared_;
  Uploader& uploader_;
  Plan plan_;
  std::vector<ImageTile> pending_images_;
  std::set<std::pair<int, geometry::TileId>> pending_overlays_;
  Handle<VkSampler> linear_;
  TilePool colors_;
  Buffer table_;
};

}  // namespace burin::tracer::vulkan
