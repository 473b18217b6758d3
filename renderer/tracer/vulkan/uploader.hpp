#pragma once

#include <map>
#include <span>
#include <vector>

#include "base/rect.hpp"
#include "renderer/tracer/vulkan/buffer.hpp"
#include "renderer/tracer/vulkan/image.hpp"

namespace burin::tracer::vulkan {

/// Copies to device memory through one staging buffer, in as few submissions as its size allows.
/// Writes between two flushes must not overlap.
class Uploader {
 public:
  explicit Uploader(Device& device);

  void write(const Buffer& to, std::size_t offset, std::span<const std::byte> bytes);

  /// Writes `count` of `values`, from index `first` on, to the same place in the buffer.
  template <typename Value>
  void write(const Buffer& to, const std::vector<Value>& values, std::size_t first,
             std::size_t count) {
    write(to, first * sizeof(Value), std::as_bytes(std::span(values).subspan(first, count)));
  }

  template <typename Value>
  void write(const Buffer& to, const std::vector<Value>& values) {
    write(to, values, 0, values.size());
  }

  /// Room for the rows of `part`, which the caller fills before its next call. At most 4 MiB.
  std::byte* stage(const Image& to, const Rect& part, int layer = 0);

  /// Starts the copies. Later submissions see them.
  void flush();
  /// Forgets the copies that have not been started, as when their target is gone.
  void discard();

  /// All that has been written so far.
  std::uint64_t total_bytes() const { return total_bytes_; }

 private:
  std::size_t reserve(std::size_t bytes);

  Device& device_;
  Buffer staging_;
  std::size_t used_ = 0;
  Ticket copying_ = 0;
  std::uint64_t total_bytes_ = 0;
  std::map<VkBuffer, std::vector<VkBufferCopy>> buffer_copies_;
  std::map<std::pair<VkImage, int>, std::vector<VkBufferImageCopy>> image_copies_;
};

}  // namespace burin::tracer::vulkan
