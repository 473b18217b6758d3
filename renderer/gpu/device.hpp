#pragma once

#include <functional>

#include "renderer/gpu/instance.hpp"

namespace burin::gpu {

/// One Vulkan device with one compute queue, for use by one thread at a time.
class Device {
 public:
  explicit Device(const DeviceOptions& options);
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;

  VkDevice get() const { return device_.get(); }
  VkPhysicalDevice physical() const { return physical_; }
  const DeviceInfo& info() const { return info_; }
  const VkPhysicalDeviceProperties& properties() const { return properties_; }
  Traversal traversal() const { return traversal_; }

  /// Records commands, runs them and waits. They see all that earlier runs wrote, and afterwards
  /// the host sees all that they wrote. Returns the device's time in milliseconds.
  double run(const std::function<void(VkCommandBuffer)>& record);

  /// Orders all commands so far before all that follow, memory included.
  void barrier(VkCommandBuffer commands) const;

  /// Throws an Error that names `what` and its size if that much more memory is not free.
  void require_memory(std::uint64_t bytes, std::string_view what) const;

  /// Memory with the `needed` properties and, if the device has such, the `wanted` ones too.
  Handle<VkDeviceMemory> allocate(const VkMemoryRequirements& requirements,
                                  VkMemoryPropertyFlags needed, VkMemoryPropertyFlags wanted,
                                  bool addressable, std::string_view what);
  double busy_ms() const { return busy_ms_; }
  std::uint64_t allocated_bytes() const { return allocated_bytes_; }

  /// Makes every later run fail as after a reset of the device, so that recovery can be tested.
  void simulate_loss() { lost_ = true; }

 private:
  void create_device();
  void create_submission_objects();
  double stamped_ms() const;
  std::uint64_t free_memory() const;

  Instance instance_;
  DeviceInfo info_;
  Traversal traversal_;
  VkPhysicalDevice physical_;
  VkPhysicalDeviceProperties properties_{};
  std::uint32_t queue_family_ = 0;
  std::uint32_t timestamp_bits_ = 0;
  Handle<VkDevice> device_;
  VkQueue queue_ = nullptr;
  Handle<VkCommandPool> pool_;
  VkCommandBuffer commands_ = nullptr;
  Handle<VkFence> fence_;
  Handle<VkQueryPool> timestamps_;
  std::uint64_t memory_limit_bytes_ = 0;
  std::uint64_t allocated_bytes_ = 0;
  double busy_ms_ = 0;
  bool lost_ = false;
};

}  // namespace burin::gpu
