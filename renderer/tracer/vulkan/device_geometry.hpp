#pragma once

#include <set>

#include "renderer/tracer/vulkan/acceleration.hpp"
#include "renderer/tracer/vulkan/descriptor_set.hpp"
#include "renderer/tracer/vulkan/tile_pool.hpp"

namespace burin::tracer::vulkan {

/// A device's copy of a prepared scene's prisms, hierarchy and heights.
class DeviceGeometry {
 public:
  DeviceGeometry(Device& device, Uploader& uploader, const geometry::PreparedScene& prepared);

  /// Uploads a few changed prisms and nodes. More, and all tiles, wait for `upload_pending`, here
  /// as at the start.
  void update(const geometry::Changes& changes);
  /// Takes what it uploads, counted in tiles, off `tiles_left`.
  void upload_pending(std::size_t& tiles_left);
  bool has_pending() const {
    return !pending_.empty() || prisms_left_ > 0 || nodes_left_ > 0 ||
           (acceleration_ && acceleration_->has_pending());
  }
  std::vector<Binding> bindings() const;

 private:
  void queue_all_prisms();
  void upload_prisms(std::size_t first, std::size_t count);
  void upload_heights(geometry::TileId id);

  const geometry::PreparedScene& prepared_;
  Uploader& uploader_;
  std::set<geometry::TileId> pending_;
  /// This many from the start are yet to be uploaded.
  std::size_t prisms_left_ = 0;
  std::size_t nodes_left_ = 0;
  Handle<VkSampler> nearest_;
  TilePool heights_;
  Buffer prisms_;
  Buffer planes_;
  Buffer shading_;
  std::optional<Buffer> nodes_;               ///< For the compute traversal.
  std::optional<Acceleration> acceleration_;  ///< For the hardware traversal.
};

}  // namespace burin::tracer::vulkan
