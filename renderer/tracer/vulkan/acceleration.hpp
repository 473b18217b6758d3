#pragma once

#include <optional>
#include <set>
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

  /// No level is built yet.
  Acceleration(Device& device, Uploader& uploader, const geometry::PreparedScene& prepared);

  VkAccelerationStructureKHR get() const { return levels_.back().structure.get(); }
  /// The prism of each primitive, level after level.
  const Buffer& primitive_prisms() const { return primitive_table_; }

  /// Queues the levels in which one of these prisms has outgrown its box. The box then gets some
  /// space to spare, since a stroke tends to go on growing.
  void update(std::span<const std::uint32_t> prisms);
  /// Queues all levels of boxes, which is quicker than a look at very many prisms.
  void update_all();
  bool has_pending() const { return !pending_.empty(); }
  /// Starts to build or refit a queued level, and after the last the top level. It does not wait.
  void build_next();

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
    bool is_built = false;
    bool is_uploaded = false;
  };

  void upload_primitives(const Level& level);
  void plan_levels();
  void create_structures();
  void upload_instances();
  void start_build(const Level& level, bool is_refit);

  Device& device_;
  Uploader& uploader_;
  const geometry::PreparedScene& prepared_;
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
  std::set<std::size_t> pending_;
  Handle<const Device*> guard_;
};

}  // namespace burin::tracer::vulkan
