#include "renderer/tracer/vulkan/uploader.hpp"

#include <cassert>
#include <cstring>

#include "base/limits.hpp"

namespace burin::tracer::vulkan {

Uploader::Uploader(Device& device)
    : device_(device),
      staging_(device, 4 * limits::mebibyte, 0, Location::upload, "the upload buffer") {}

std::size_t Uploader::reserve(std::size_t bytes) {
  assert(bytes <= staging_.size());
  if (used_ + bytes > staging_.size()) flush();
  if (used_ == 0) device_.wait(copying_);
  total_bytes_ += bytes;
  // A copy to an image must start at a multiple of its texel's size.
  return std::exchange(used_, used_ + (bytes + 15) / 16 * 16);
}

void Uploader::write(const Buffer& to, std::size_t offset, std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const std::size_t count = std::min(bytes.size(), staging_.size());
    const std::size_t from = reserve(count);
    std::memcpy(staging_.mapped() + from, bytes.data(), count);
    buffer_copies_[to.get()].push_back({.srcOffset = from, .dstOffset = offset, .size = count});
    offset += count;
    bytes = bytes.subspan(count);
  }
}

std::byte* Uploader::stage(const Image& to, const Rect& part, int layer) {
  const std::size_t from = reserve(part.area() * to.texel_bytes());
  image_copies_[{to.get(), layer}].push_back(
      {.bufferOffset = from,
       .imageSubresource = {.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT,
                            .baseArrayLayer = static_cast<std::uint32_t>(layer),
                            .layerCount = 1},
       .imageOffset = {part.x, part.y, 0},
       .imageExtent = {static_cast<std::uint32_t>(part.width),
                       static_cast<std::uint32_t>(part.height), 1}});
  return staging_.mapped() + from;
}

void Uploader::flush() {
  if (used_ == 0) return;
  const auto copy = [&](VkCommandBuffer commands) {
    for (const auto& [buffer, copies] : buffer_copies_) {
      vkCmdCopyBuffer(commands, staging_.get(), buffer, static_cast<std::uint32_t>(copies.size()),
                      copies.data());
    }
    // A change of layout may touch all that it covers, so only the written layers change.
    for (const auto& [target, copies] : image_copies_) {
      constexpr VkImageLayout read = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
      constexpr VkImageLayout written = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
      change_layout(commands, target.first, target.second, 1, read, written);
      vkCmdCopyBufferToImage(commands, staging_.get(), target.first, written,
                             static_cast<std::uint32_t>(copies.size()), copies.data());
      change_layout(commands, target.first, target.second, 1, written, read);
    }
  };
  copying_ = device_.submit(copy, Work::uploading);
  discard();
}

void Uploader::discard() {
  buffer_copies_.clear();
  image_copies_.clear();
  used_ = 0;
}

}  // namespace burin::tracer::vulkan
