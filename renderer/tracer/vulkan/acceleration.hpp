#pragma once

#include <optional>
#include <span>

#include "renderer/geometry/prepared_scene.hpp"
#include "renderer/tracer/vulkan/uploader.hpp"

namespace burin::tracer::vulkan {

/// The prisms in a VK_KHR_acceleration_structure, for the hardware traversal. Plain triangles are
/// triangle geometry, and other prisms are boxes. Each kind is divided among bottom levels of
/// neighbouring prisms, so that a stroke refits only the few that it reaches.
class Acceleration {
 public:
  static constexpr std::uint32_t level_primitives = 16384;

  Acceleration(Device& device, Uploader& uploader, const geometry::PreparedScene& prepared);

  VkAccelerationStructureKHR get() const { return levels_.back().structure.get(); }
  /// The prism of each primitive, level after level.
  const Buffer& primitive_prisms() const { return primitive_table_; }

  /// Starts to refit the levels in which one of these prisms has outgrown its box, and does not
  /// wait. The box then gets some space to spare, since a stroke tends to go on growing.
  void update(const geometry::PreparedScene& prepared, std::span<const std::uint32_t> prisms);

 private:
  /// The prisms in the order of their primitives: first those that are boxes, then the triangles.
  struct Order {
    explicit Order(const geometry::PreparedScene& prepared);
    std::vector<std::uint32_t> prisms;
    std::vector<std::uint32_t> places;  ///< The inverse.
    std::uint32_t box_count = 0;
  };

  struct Level {
    VkAccelerationStructureGeometryKHR geometry{};
    std::uint32_t first = 0;  ///< In the Order.
    std::uint32_t count = 0;
    Handle<VkAccelerationStructureKHR> structure;
  };

  void upload_geometry(const geometry::PreparedScene& prepared);
  void plan_levels();
  void create_structures();
  void upload_instances();
  void record_build(VkCommandBuffer commands, const Level& level, bool is_refit) const;

  Device& device_;
  Uploader& uploader_;
  Order order_;
  std::vector<geometry::Box> boxes_;
  Buffer primitive_table_;
  Buffer box_buffer_;
  Buffer triangle_buffer_;
  std::optional<Buffer> instance_buffer_;
  std::optional<Buffer> storage_;  ///< Of all levels, since a device allows few allocations.
  std::optional<Buffer> scratch_;
  VkDeviceAddress scratch_address_ = 0;
  std::vector<Level> levels_;  ///< Those of boxes, those of triangles, and last the top level.
  Handle<const Device*> guard_;
};

}  // namespace burin::tracer::vulkan
