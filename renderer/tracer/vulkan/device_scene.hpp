#pragma once

#include "renderer/tracer/lighting.hpp"
#include "renderer/tracer/vulkan/device_geometry.hpp"
#include "renderer/tracer/vulkan/device_materials.hpp"

namespace burin::tracer::vulkan {

/// A device's copy of a prepared scene. After an Error from `update` it is of no more use.
class DeviceScene {
 public:
  DeviceScene(Device& device, Uploader& uploader, const geometry::PreparedScene& prepared,
              bool in_parts);

  /// Uploads what has changed, and nothing else. Returns whether the bindings are new.
  bool update(const geometry::Changes& changes);

  bool is_uploading() const { return geometry_->has_pending() || materials_->has_pending(); }

  std::vector<Binding> bindings() const;
  /// Values for the specialisation constants, which leave out code that this scene never runs.
  std::vector<std::uint32_t> specialisation() const;
  float light_level() const { return lighting_.constants.light_level; }

 private:
  void upload_lighting();
  void upload_constants();

  Device& device_;
  Uploader& uploader_;
  const geometry::PreparedScene& prepared_;
  std::size_t tiles_per_update_;
  Lighting lighting_;
  Handle<VkSampler> linear_;
  Handle<VkSampler> around_;
  Buffer constants_;
  Image albedo_table_;
  // Each of these is remade when its size changes.
  std::unique_ptr<DeviceGeometry> geometry_;
  std::unique_ptr<DeviceMaterials> materials_;
  std::unique_ptr<Buffer> environment_cells_;
  std::unique_ptr<Image> environment_;
  std::shared_ptr<const scene::FloatImage> environment_image_;
};

}  // namespace burin::tracer::vulkan
