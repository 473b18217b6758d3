#pragma once

#include <array>
#include <chrono>
#include <functional>
#include <optional>
#include <span>

#include "base/stopwatch.hpp"
#include "renderer/tracer/vulkan/instance.hpp"

namespace burin::tracer::vulkan {

/// Names a submission. They count up from 1, and end in that order.
using Ticket = std::uint64_t;

/// What a submission's time is booked to.
enum class Work { tracing, uploading };

/// The index of the family to compute on. One without graphics comes first, since its work runs
/// beside the desktop's instead of holding it up.
std::optional<std::uint32_t> choose_queue_family(std::span<const VkQueueFamilyProperties> families);

/// One Vulkan device with one compute queue, for use by one thread at a time.
class Device {
 public:
  /// `info` is one of the instance's devices.
  Device(Instance instance, DeviceInfo info, const DeviceOptions& options);
  ~Device() { drain(); }
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;

  VkDevice get() const { return device_.get(); }
  VkPhysicalDevice physical() const { return physical_; }
  const DeviceInfo& info() const { return info_; }
  const VkPhysicalDeviceProperties& properties() const { return properties_; }
  Traversal traversal() const { return traversal_; }

  using Recorder = std::function<void(VkCommandBuffer)>;

  /// Records commands and starts them. They see all that earlier ones wrote, and once they have
  /// ended the host sees all that they wrote. What they use must live until then. `on_end` gets
  /// their milliseconds, within a later call that finds them ended.
  Ticket submit(const Recorder& record, Work work = Work::tracing,
                std::function<void(double)> on_end = {});
  /// Whether the submission, and so all before it, ends within this time.
  bool ends_within(Ticket ticket, std::chrono::nanoseconds longest);
  void wait(Ticket ticket);
  Ticket last_ticket() const { return submitted_; }
  /// Submits and waits.
  void run(const Recorder& record) { wait(submit(record, Work::uploading)); }
  /// Waits for all submissions, whatever becomes of them, so that anything may be destroyed.
  void drain() const;
  /// Drains when it is destroyed. As a resource's last member, it lets that go at any time.
  Handle<const Device*> drain_guard() const { return {this, &Device::drain}; }

  /// Orders all commands so far before all that follow, memory included.
  void barrier(VkCommandBuffer commands) const;

  /// Throws an Error that names `what` and its size if that much more memory is not free.
  void require_memory(std::uint64_t bytes, std::string_view what) const;

  /// Memory with the `needed` properties and, if the device has such, the `wanted` ones too.
  Handle<VkDeviceMemory> allocate(const VkMemoryRequirements& requirements,
                                  VkMemoryPropertyFlags needed, VkMemoryPropertyFlags wanted,
                                  bool addressable, std::string_view what);
  /// The time of the submissions that are known to have ended.
  double busy_ms(Work work) const { return busy_ms_[static_cast<int>(work)]; }
  std::uint64_t allocated_bytes() const { return allocated_bytes_; }

  /// Makes every later run fail as after a reset of the device, so that recovery can be tested.
  void simulate_loss() { lost_ = true; }

 private:
  /// What one submission under way needs.
  struct Slot {
    VkCommandBuffer commands = nullptr;
    Handle<VkFence> fence;
    Work work = Work::tracing;
    std::function<void(double)> on_end;
    Stopwatch age;
  };
  static constexpr std::uint32_t slot_count = 32;

  void create_device();
  void create_submission_objects();
  double stamped_ms(std::uint32_t slot) const;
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
  std::array<Slot, slot_count> slots_;
  Ticket submitted_ = 0;
  Ticket ended_ = 0;
  Handle<VkQueryPool> timestamps_;
  std::uint64_t memory_limit_bytes_ = 0;
  std::uint64_t largest_allocation_bytes_ = 0;
  std::uint64_t allocated_bytes_ = 0;
  std::array<double, 2> busy_ms_{};
  bool lost_ = false;
};

}  // namespace burin::tracer::vulkan
