#pragma once

#include "renderer/tracer/vulkan/device.hpp"

namespace burin::tracer::vulkan {

struct ImageShape {
  VkFormat format;
  int width;
  int height;
  int layers = 0;  ///< 0 for a plain image, and otherwise an array.
};

/// An image in device memory, with a view. Between commands a storage image is in the general
/// layout, and a sampled one in the read-only layout.
class Image {
 public:
  /// `usage` is sampled or storage; `what` names the content in errors.
  Image(Device& device, const ImageShape& shape, VkImageUsageFlags usage, std::string_view what);

  VkImage get() const { return image_.get(); }
  VkImageView view() const { return view_.get(); }
  std::size_t texel_bytes() const { return texel_bytes_; }

 private:
  std::size_t texel_bytes_;
  Handle<VkDeviceMemory> memory_;
  Handle<VkImage> image_;
  Handle<VkImageView> view_;
  Handle<const Device*> guard_;
};

void change_layout(VkCommandBuffer commands, VkImage image, std::uint32_t first_layer,
                   std::uint32_t layers, VkImageLayout from, VkImageLayout to);

/// A sampler that clamps vertically.
Handle<VkSampler> create_sampler(const Device& device, VkFilter filter,
                                 VkSamplerAddressMode across);

}  // namespace burin::tracer::vulkan
