#pragma once

#include <cstddef>

#include "renderer/tracer/vulkan/device.hpp"

namespace burin::tracer::vulkan {

enum class Location {
  device,
  upload,    ///< Mapped, for the host to write.
  readback,  ///< Mapped and cached, for the host to read.
};

/// A buffer with its own memory. It can always be copied to and from. A uniform texel buffer gets a
/// view with four 32-bit words a texel.
class Buffer {
 public:
  /// `what` names the content in errors.
  Buffer(Device& device, std::size_t bytes, VkBufferUsageFlags usage, Location location,
         std::string_view what);

  VkBuffer get() const { return buffer_.get(); }
  VkBufferView view() const { return view_.get(); }
  VkDeviceAddress address() const { return address_; }
  std::size_t size() const { return size_; }
  std::byte* mapped() const { return mapped_; }

 private:
  std::size_t size_;
  Handle<VkDeviceMemory> memory_;
  Handle<VkBuffer> buffer_;
  Handle<VkBufferView> view_;
  VkDeviceAddress address_ = 0;
  std::byte* mapped_ = nullptr;
  Handle<const Device*> guard_;
};

}  // namespace burin::tracer::vulkan
