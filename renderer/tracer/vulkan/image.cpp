#include "renderer/tracer/vulkan/image.hpp"

#include <algorithm>

#include "base/limits.hpp"

namespace burin::tracer::vulkan {
namespace {

std::size_t bytes_of(VkFormat format) {
  if (format == VK_FORMAT_R32G32B32A32_SFLOAT) return 16;
  return format == VK_FORMAT_R16G16B16A16_SFLOAT ? 8 : 4;
}

void check_fits(const Device& device, const VkImageCreateInfo& info, std::string_view what) {
  const std::uint64_t bytes =
      bytes_of(info.format) * info.extent.width * info.extent.height * info.arrayLayers;
  device.require_memory(bytes, what);
  VkImageFormatProperties most;
  check(vkGetPhysicalDeviceImageFormatProperties(device.physical(), info.format, info.imageType,
                                                 info.tiling, info.usage, 0, &most),
        fmt::format("create {}", what));
  // Offsets into an image are signed 32-bit numbers on a CPU device, whatever it reports.
  if (device.info().kind == DeviceKind::software) {
    most.maxResourceSize = std::min<VkDeviceSize>(most.maxResourceSize, 2047 * limits::mebibyte);
  }
  if (info.extent.width > most.maxExtent.width || info.extent.height > most.maxExtent.height ||
      info.arrayLayers > most.maxArrayLayers || bytes > most.maxResourceSize) {
    throw Error("{} ({} MiB) is larger than one image may be on {}", what, bytes / limits::mebibyte,
                device.info().name);
  }
}

}  // namespace

Image::Image(Device& device, const ImageShape& shape, VkImageUsageFlags usage,
             std::string_view what)
    : texel_bytes_(bytes_of(shape.format)), guard_(device.drain_guard()) {
  const VkImageCreateInfo info{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                               .imageType = VK_IMAGE_TYPE_2D,
                               .format = shape.format,
                               .extent = {static_cast<std::uint32_t>(shape.width),
                                          static_cast<std::uint32_t>(shape.height), 1},
                               .mipLevels = 1,
                               .arrayLayers = static_cast<std::uint32_t>(std::max(shape.layers, 1)),
                               .samples = VK_SAMPLE_COUNT_1_BIT,
                               .tiling = VK_IMAGE_TILING_OPTIMAL,
                               .usage = usage | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
  check_fits(device, info, what);
  image_ =
      create(device.get(), vkCreateImage, vkDestroyImage, info, fmt::format("create {}", what));
  VkMemoryRequirements requirements;
  vkGetImageMemoryRequirements(device.get(), get(), &requirements);
  memory_ = device.allocate(requirements, 0, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, false, what);
  check(vkBindImageMemory(device.get(), get(), memory_.get(), 0), "bind memory");

  const VkImageSubresourceRange whole{
      .aspectMask = VK_IMAGE_ASPECT_COLOR_BIT, .levelCount = 1, .layerCount = info.arrayLayers};
  view_ =
      create(device.get(), vkCreateImageView, vkDestroyImageView,
             {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
              .image = get(),
              .viewType = shape.layers > 0 ? VK_IMAGE_VIEW_TYPE_2D_ARRAY : VK_IMAGE_VIEW_TYPE_2D,
              .format = shape.format,
              .subresourceRange = whole},
             "view an image");
  const VkImageLayout at_rest = usage & VK_IMAGE_USAGE_STORAGE_BIT
                                    ? VK_IMAGE_LAYOUT_GENERAL
                                    : VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
  device.run([&](VkCommandBuffer commands) {
    change_layout(commands, get(), 0, info.arrayLayers, VK_IMAGE_LAYOUT_UNDEFINED, at_rest);
  });
}

void change_layout(VkCommandBuffer commands, VkImage image, std::uint32_t first_layer,
                   std::uint32_t layers, VkImageLayout from, VkImageLayout to) {
  const VkImageMemoryBarrier barrier{
      .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
      .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
      .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
      .oldLayout = from,
      .newLayout = to,
      .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
      .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
      .image = image,
      .subresourceRange = {.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT,
                           .levelCount = 1,
                           .baseArrayLayer = first_layer,
                           .layerCount = layers}};
  vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                       VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, nullptr, 0, nullptr, 1, &barrier);
}

Handle<VkSampler> create_sampler(const Device& device, VkFilter filter,
                                 VkSamplerAddressMode across) {
  return create(device.get(), vkCreateSampler, vkDestroySampler,
                {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                 .magFilter = filter,
                 .minFilter = filter,
                 .addressModeU = across,
                 .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                 .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE},
                "create a sampler");
}

}  // namespace burin::tracer::vulkan
