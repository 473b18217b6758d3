#include "renderer/tracer/vulkan/buffer.hpp"

namespace burin::tracer::vulkan {

Buffer::Buffer(Device& device, std::size_t bytes, VkBufferUsageFlags usage, Location location,
               std::string_view what)
    : size_(bytes), guard_(device.drain_guard()) {
  const bool is_table = (usage & VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT) != 0;
  const bool addressable = (usage & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT) != 0;
  buffer_ =
      create(device.get(), vkCreateBuffer, vkDestroyBuffer,
             {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
              .size = bytes,
              .usage = usage | VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT},
             fmt::format("create {}", what));

  VkMemoryRequirements requirements;
  vkGetBufferMemoryRequirements(device.get(), get(), &requirements);
  const bool on_host = location != Location::device;
  VkMemoryPropertyFlags wanted = on_host ? 0 : VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
  if (location == Location::readback) wanted = VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
  memory_ = device.allocate(
      requirements,
      on_host ? VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT : 0,
      wanted, addressable, what);
  check(vkBindBufferMemory(device.get(), get(), memory_.get(), 0), "bind memory");

  if (on_host) {
    void* pointer = nullptr;
    check(vkMapMemory(device.get(), memory_.get(), 0, VK_WHOLE_SIZE, 0, &pointer), "map memory");
    mapped_ = static_cast<std::byte*>(pointer);
  }
  if (is_table) {
    view_ = create(device.get(), vkCreateBufferView, vkDestroyBufferView,
                   {.sType = VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
                    .buffer = get(),
                    .format = VK_FORMAT_R32G32B32A32_UINT,
                    .range = VK_WHOLE_SIZE},
                   "view a table");
  }
  if (addressable) {
    const VkBufferDeviceAddressInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO,
                                         .buffer = get()};
    address_ = vkGetBufferDeviceAddress(device.get(), &info);
  }
}

}  // namespace burin::tracer::vulkan
