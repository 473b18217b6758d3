#pragma once

#include <optional>
#include <span>

#include "renderer/geometry/prepared_scene.hpp"
#include "renderer/tracer/vulkan/uploader.hpp"

namespace burin::tracer::vulkan {

/// The prism boxes in a VK_KHR_acceleration_structure, for the hardware traversal: one bottom level
/// with a box for each prism, under a top level with that one instance.
class Acceleration {
 public:
  Acceleration(Device& device, Uploader& uploader, const geometry::PreparedScene& prepared);

  VkAccelerationStructureKHR get() const { return top_.structure.get(); }

  /// Refits, but only if one of these prisms has outgrown its box. The box then gets room to spare,
  /// since a refit visits every box and a stroke tends to go on growing.
  void update(const geometry::PreparedScene& prepared, std::span<const std::uint32_t> prisms);

 private:
  struct Level {
    VkAccelerationStructureTypeKHR type{};
    VkAccelerationStructureGeometryKHR geometry{};
    std::uint32_t count = 0;
    std::optional<Buffer> storage;
    std::optional<Buffer> scratch;
    Handle<VkAccelerationStructureKHR> structure;
  };

  void allocate(Level& level);
  void build(VkBuildAccelerationStructureModeKHR mode);

  Device& device_;
  Uploader& uploader_;
  VkDeviceSize scratch_alignment_;
  std::vector<geometry::Box> boxes_;
  Buffer box_buffer_;
  Buffer instance_buffer_;
  Level bottom_;
  Level top_;
};

}  // namespace burin::tracer::vulkan
