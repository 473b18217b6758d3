#pragma once

#include "renderer/tracer/vulkan/acceleration.hpp"
#include "renderer/tracer/vulkan/descriptor_set.hpp"
#include "renderer/tracer/vulkan/tile_pool.hpp"

namespace burin::tracer::vulkan {

/// A device's copy of a prepared scene's prisms, hierarchy and heights.
class DeviceGeometry {
 public:
  DeviceGeometry(Device& device, Uploader& uploader, const geometry::PreparedScene& prepared);

  /// Uploads the changed tiles, prisms and nodes, and nothing else.
  void update(const geometry::Changes& changes);
  std::vector<Binding> bindings() const;

 private:
  void upload_prisms(std::size_t first, std::size_t count);
  void upload_heights(geometry::TileId id);

  const geometry::PreparedScene& prepared_;
  Uploader& uploader_;
  Handle<VkSampler> nearest_;
  TilePool heights_;
  Buffer prisms_;
  Buffer planes_;
  Buffer shading_;
  std::optional<Buffer> nodes_;               ///< For the compute traversal.
  std::optional<Acceleration> acceleration_;  ///< For the hardware traversal.
};

}  // namespace burin::tracer::vulkan
