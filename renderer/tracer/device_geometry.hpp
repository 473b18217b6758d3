#pragma once

#include "renderer/gpu/descriptor_set.hpp"
#include "renderer/tracer/acceleration.hpp"
#include "renderer/tracer/tile_pool.hpp"

namespace burin::tracer {

/// A device's copy of a stage's prisms, hierarchy and heights.
class DeviceGeometry {
 public:
  DeviceGeometry(gpu::Device& device, gpu::Uploader& uploader, const geometry::Stage& stage);

  /// Uploads the changed tiles, prisms and nodes, and nothing else.
  void update(const geometry::Changes& changes);
  std::vector<gpu::Binding> bindings() const;

 private:
  void upload_heights(geometry::TileId id);

  const geometry::Stage& stage_;
  gpu::Uploader& uploader_;
  gpu::Handle<VkSampler> nearest_;
  TilePool heights_;
  gpu::Buffer prisms_;
  gpu::Buffer shading_;
  std::optional<gpu::Buffer> nodes_;          ///< For the compute traversal.
  std::optional<Acceleration> acceleration_;  ///< For the hardware traversal.
};

}  // namespace burin::tracer
