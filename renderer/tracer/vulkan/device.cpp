#include "renderer/tracer/vulkan/device.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "base/limits.hpp"

namespace burin::tracer::vulkan {

std::optional<std::uint32_t> choose_queue_family(
    std::span<const VkQueueFamilyProperties> families) {
  const auto rank = [](const VkQueueFamilyProperties& family) {
    return std::tuple((family.queueFlags & VK_QUEUE_COMPUTE_BIT) != 0,
                      family.timestampValidBits > 0,
                      (family.queueFlags & VK_QUEUE_GRAPHICS_BIT) == 0);
  };
  const auto best = std::ranges::max_element(families, {}, rank);
  if (best == families.end() || !std::get<0>(rank(*best))) return std::nullopt;
  return best - families.begin();
}

Device::Device(Instance instance, DeviceInfo info, const DeviceOptions& options)
    : instance_(std::move(instance)),
      info_(std::move(info)),
      traversal_(choose_traversal(info_, options.traversal)),
      physical_(instance_.physical(info_)) {
  VkPhysicalDeviceVulkan11Properties newer{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES};
  VkPhysicalDeviceProperties2 all{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
                                  .pNext = &newer};
  vkGetPhysicalDeviceProperties2(physical_, &all);
  properties_ = all.properties;
  largest_allocation_bytes_ = newer.maxMemoryAllocationSize;
  // Other programs and the driver need room too; on a CPU device, so do the host's maps.
  memory_limit_bytes_ = info_.memory_bytes / 10 * (info_.kind == DeviceKind::software ? 5 : 9);
  if (options.memory_limit_bytes > 0) {
    memory_limit_bytes_ = std::min(options.memory_limit_bytes, info_.memory_bytes);
  }
  create_device();
  create_submission_objects();
}

void Device::create_device() {
  std::uint32_t count = 0;
  vkGetPhysicalDeviceQueueFamilyProperties(physical_, &count, nullptr);
  std::vector<VkQueueFamilyProperties> families(count);
  vkGetPhysicalDeviceQueueFamilyProperties(physical_, &count, families.data());
  const std::optional<std::uint32_t> family = choose_queue_family(families);
  if (!family) throw Error("{} has no compute queue", info_.name);
  queue_family_ = *family;
  timestamp_bits_ = families[*family].timestampValidBits;

  VkPhysicalDeviceRayQueryFeaturesKHR ray_query{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_QUERY_FEATURES_KHR, .rayQuery = VK_TRUE};
  VkPhysicalDeviceAccelerationStructureFeaturesKHR acceleration{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_FEATURES_KHR,
      .pNext = &ray_query,
      .accelerationStructure = VK_TRUE};
  const VkPhysicalDeviceVulkan12Features addresses{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
      .pNext = &acceleration,
      .bufferDeviceAddress = VK_TRUE};
  const std::array extensions{VK_KHR_RAY_QUERY_EXTENSION_NAME,
                              VK_KHR_ACCELERATION_STRUCTURE_EXTENSION_NAME,
                              VK_KHR_DEFERRED_HOST_OPERATIONS_EXTENSION_NAME};
  const float priority = 1;
  const VkDeviceQueueCreateInfo queue{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                      .queueFamilyIndex = queue_family_,
                                      .queueCount = 1,
                                      .pQueuePriorities = &priority};
  VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                          .queueCreateInfoCount = 1,
                          .pQueueCreateInfos = &queue};
  if (traversal_ == Traversal::hardware) {
    info.pNext = &addresses;
    info.enabledExtensionCount = extensions.size();
    info.ppEnabledExtensionNames = extensions.data();
  }
  VkDevice device = nullptr;
  check(vkCreateDevice(physical_, &info, nullptr, &device), fmt::format("open {}", info_.name));
  device_ = {device, [](VkDevice doomed) { vkDestroyDevice(doomed, nullptr); }};
  vkGetDeviceQueue(device, queue_family_, 0, &queue_);
}

void Device::create_submission_objects() {
  pool_ = create(get(), vkCreateCommandPool, vkDestroyCommandPool,
                 {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                  .flags = VK_COMMAND_POOL_CREATE_TRANSIENT_BIT |
                           VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
                  .queueFamilyIndex = queue_family_},
                 "create a command pool");
  const VkCommandBufferAllocateInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                         .commandPool = pool_.get(),
                                         .commandBufferCount = 1};
  for (Slot& slot : slots_) {
    check(vkAllocateCommandBuffers(get(), &info, &slot.commands), "create a command buffer");
    slot.fence = create(get(), vkCreateFence, vkDestroyFence,
                        {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, "create a fence");
  }
  timestamps_ = create(get(), vkCreateQueryPool, vkDestroyQueryPool,
                       {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                        .queryType = VK_QUERY_TYPE_TIMESTAMP,
                        .queryCount = 2 * slot_count},
                       "create timestamps");
}

void Device::barrier(VkCommandBuffer commands) const {
  VkPipelineStageFlags stages = VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT |
                                VK_PIPELINE_STAGE_TRANSFER_BIT |
                                VK_PIPELINE_STAGE_DRAW_INDIRECT_BIT;
  if (traversal_ == Traversal::hardware) {
    stages |= VK_PIPELINE_STAGE_ACCELERATION_STRUCTURE_BUILD_BIT_KHR;
  }
  const VkMemoryBarrier memory{
      .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
      .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
      .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};
  vkCmdPipelineBarrier(commands, stages, stages | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &memory, 0,
                       nullptr, 0, nullptr);
}

Ticket Device::submit(const Recorder& record, Work work, std::function<void(double)> on_end) {
  if (lost_) check(VK_ERROR_DEVICE_LOST, "run commands");
  if (submitted_ - ended_ == slot_count) wait(ended_ + 1);
  const std::uint32_t index = submitted_ % slot_count;
  Slot& slot = slots_[index];
  const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                       .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
  check(vkResetCommandBuffer(slot.commands, 0), "reset commands");
  check(vkBeginCommandBuffer(slot.commands, &begin), "record commands");
  const auto stamp = [&](std::uint32_t query) {
    if (timestamp_bits_ == 0) return;
    vkCmdResetQueryPool(slot.commands, timestamps_.get(), query, 1);
    vkCmdWriteTimestamp(slot.commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, timestamps_.get(),
                        query);
  };
  stamp(2 * index);
  record(slot.commands);
  barrier(slot.commands);
  stamp(2 * index + 1);
  check(vkEndCommandBuffer(slot.commands), "record commands");

  const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                          .commandBufferCount = 1,
                          .pCommandBuffers = &slot.commands};
  VkFence fence = slot.fence.get();
  check(vkResetFences(get(), 1, &fence), "reset a fence");
  check(vkQueueSubmit(queue_, 1, &info, fence), "run commands");
  slot.work = work;
  slot.on_end = std::move(on_end);
  slot.age = {};
  return ++submitted_;
}

bool Device::ends_within(Ticket ticket, std::chrono::nanoseconds longest) {
  if (lost_) check(VK_ERROR_DEVICE_LOST, "run commands");
  const auto deadline = std::chrono::steady_clock::now() + longest;
  for (; ended_ < ticket; ++ended_) {
    const std::uint32_t index = ended_ % slot_count;
    const Slot& slot = slots_[index];
    VkFence fence = slot.fence.get();
    const std::chrono::nanoseconds left = deadline - std::chrono::steady_clock::now();
    const VkResult waited =
        vkWaitForFences(get(), 1, &fence, VK_TRUE, std::max<std::int64_t>(left.count(), 0));
    if (waited == VK_TIMEOUT) {
      if (slot.age.elapsed() < limits::device_wait) return false;
      lost_ = true;
      throw DeviceLost("{} did not answer within {} s", info_.name, limits::device_wait.count());
    }
    check(waited, "run commands");
    const double milliseconds = timestamp_bits_ == 0 ? slot.age.milliseconds() : stamped_ms(index);
    busy_ms_[static_cast<int>(slot.work)] += milliseconds;
    if (slot.on_end) slot.on_end(milliseconds);
    slots_[(index + 1) % slot_count].age = {};  // It could not begin before.
  }
  if (validation_message_count() > 0) throw Error("the Vulkan validation layers found a fault");
  return true;
}

void Device::wait(Ticket ticket) {
  while (!ends_within(ticket, limits::device_wait)) {
  }
}

void Device::drain() const {
  // If the device hangs, the driver's watchdog ends this.
  if (ended_ < submitted_) vkDeviceWaitIdle(get());
}

double Device::stamped_ms(std::uint32_t slot) const {
  std::array<std::uint64_t, 2> ticks{};
  check(vkGetQueryPoolResults(get(), timestamps_.get(), 2 * slot, 2, sizeof ticks, ticks.data(),
                              sizeof ticks[0], VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT),
        "read timestamps");
  const std::uint64_t elapsed =
      (ticks[1] - ticks[0]) & (~std::uint64_t{0} >> (64 - timestamp_bits_));
  return static_cast<double>(elapsed) * properties_.limits.timestampPeriod / 1e6;
}

std::uint64_t Device::free_memory() const {
  const std::uint64_t ours = memory_limit_bytes_ - std::min(allocated_bytes_, memory_limit_bytes_);
  if (info_.kind == DeviceKind::software ||
      !has_extension(physical_, VK_EXT_MEMORY_BUDGET_EXTENSION_NAME)) {
    return ours;
  }
  // The driver knows what other programs have taken.
  VkPhysicalDeviceMemoryBudgetPropertiesEXT budget{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT};
  VkPhysicalDeviceMemoryProperties2 memory{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_PROPERTIES_2, .pNext = &budget};
  vkGetPhysicalDeviceMemoryProperties2(physical_, &memory);
  std::uint64_t most = 0;
  for (std::uint32_t i = 0; i < memory.memoryProperties.memoryHeapCount; ++i) {
    if (memory.memoryProperties.memoryHeaps[i].flags & VK_MEMORY_HEAP_DEVICE_LOCAL_BIT) {
      most = std::max(most,
                      budget.heapBudget[i] - std::min(budget.heapUsage[i], budget.heapBudget[i]));
    }
  }
  return std::min(ours, most);
}

void Device::require_memory(std::uint64_t bytes, std::string_view what) const {
  tracer::require_memory(info_, bytes, free_memory(), what);
}

Handle<VkDeviceMemory> Device::allocate(const VkMemoryRequirements& requirements,
                                        VkMemoryPropertyFlags needed, VkMemoryPropertyFlags wanted,
                                        bool addressable, std::string_view what) {
  // Those at work must be able to read their frames back however full the device is.
  if ((needed & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT) == 0) require_memory(requirements.size, what);
  if (requirements.size > largest_allocation_bytes_) {
    throw Error("{} would take {} MiB in one allocation, and {} allows {} MiB", what,
                (requirements.size + limits::mebibyte - 1) / limits::mebibyte, info_.name,
                largest_allocation_bytes_ / limits::mebibyte);
  }
  VkPhysicalDeviceMemoryProperties memory;
  vkGetPhysicalDeviceMemoryProperties(physical_, &memory);
  // Types are listed plainest first, so the first match has no property that we did not ask for.
  const auto find_type = [&](VkMemoryPropertyFlags flags) -> std::optional<std::uint32_t> {
    for (std::uint32_t i = 0; i < memory.memoryTypeCount; ++i) {
      if ((requirements.memoryTypeBits >> i & 1U) &&
          (memory.memoryTypes[i].propertyFlags & flags) == flags) {
        return i;
      }
    }
    return std::nullopt;
  };
  std::optional<std::uint32_t> type = find_type(needed | wanted);
  if (!type) type = find_type(needed);
  if (!type) throw Error("{} has no kind of memory for {}", info_.name, what);

  const VkMemoryAllocateFlagsInfo flags{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                        .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
  const VkMemoryAllocateInfo info{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                  .pNext = addressable ? &flags : nullptr,
                                  .allocationSize = requirements.size,
                                  .memoryTypeIndex = *type};
  VkDeviceMemory allocation = nullptr;
  check(vkAllocateMemory(get(), &info, nullptr, &allocation),
        fmt::format("allocate {} MiB for {}", requirements.size / limits::mebibyte, what));
  allocated_bytes_ += requirements.size;
  return {allocation, [this, size = requirements.size](VkDeviceMemory doomed) {
            vkFreeMemory(get(), doomed, nullptr);
            allocated_bytes_ -= size;
          }};
}

}  // namespace burin::tracer::vulkan
