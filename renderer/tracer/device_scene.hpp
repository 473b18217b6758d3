#pragma once

#include "renderer/tracer/device_geometry.hpp"
#include "renderer/tracer/device_materials.hpp"
#include "renderer/tracer/lighting.hpp"

namespace burin::tracer {

/// A device's copy of a stage. After an Error from `update` it is of no more use.
class DeviceScene {
 public:
  DeviceScene(gpu::Device& device, gpu::Uploader& uploader, const geometry::Stage& stage);

  /// Uploads what has changed, and nothing else. Returns whether the bindings are new.
  bool update(const geometry::Changes& changes);

  std::vector<gpu::Binding> bindings() const;
  /// Values for the specialisation constants, which leave out code that this scene never runs.
  std::vector<std::uint32_t> specialisation() const;
  float light_level() const { return lighting_.constants.light_level; }
  bool has_glass() const;
  /// Whether a ray can find light anywhere but at infinity.
  bool has_emitters() const;

 private:
  void upload_lighting();
  void upload_constants();

  gpu::Device& device_;
  gpu::Uploader& uploader_;
  const geometry::Stage& stage_;
  Lighting lighting_;
  gpu::Handle<VkSampler> linear_;
  gpu::Handle<VkSampler> around_;
  gpu::Buffer constants_;
  gpu::Image albedo_table_;
  // Each of these is remade when its size changes.
  std::unique_ptr<DeviceGeometry> geometry_;
  std::unique_ptr<DeviceMaterials> materials_;
  std::unique_ptr<gpu::Buffer> environment_cells_;
  std::unique_ptr<gpu::Image> environment_;
  std::shared_ptr<const scene::FloatImage> environment_image_;
};

}  // namespace burin::tracer
