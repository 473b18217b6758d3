#pragma once

#include <vector>

#include "renderer/tracer/vulkan/buffer.hpp"
#include "renderer/tracer/vulkan/image.hpp"

namespace burin::tracer::vulkan {

/// One resource at one binding.
struct Binding {
  int index;
  VkDescriptorType type;
  VkDescriptorBufferInfo buffer{};
  VkBufferView table = nullptr;
  VkDescriptorImageInfo image{};
  VkAccelerationStructureKHR acceleration = nullptr;

  static Binding uniform(int index, const Buffer& buffer) {
    return {index, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, {buffer.get(), 0, VK_WHOLE_SIZE}};
  }
  static Binding storage(int index, const Buffer& buffer) {
    return {index, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, {buffer.get(), 0, VK_WHOLE_SIZE}};
  }
  static Binding texels(int index, const Buffer& buffer) {
    return {
        .index = index, .type = VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, .table = buffer.view()};
  }
  static Binding storage(int index, const Image& image) {
    return {.index = index,
            .type = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
            .image = {nullptr, image.view(), VK_IMAGE_LAYOUT_GENERAL}};
  }
  static Binding sampled(int index, const Image& image, const Handle<VkSampler>& sampler) {
    return {.index = index,
            .type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
            .image = {sampler.get(), image.view(), VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL}};
  }
};

std::vector<Binding> joined(const std::vector<std::vector<Binding>>& lists);

/// The layout of sets with such bindings; only their indices and types count.
Handle<VkDescriptorSetLayout> create_set_layout(const Device& device,
                                                const std::vector<Binding>& bindings);

/// A descriptor set that is written once, with its layout and its own pool.
class DescriptorSet {
 public:
  DescriptorSet(const Device& device, const std::vector<Binding>& bindings);

  VkDescriptorSet get() const { return set_; }
  VkDescriptorSetLayout layout() const { return layout_.get(); }

 private:
  Handle<VkDescriptorSetLayout> layout_;
  Handle<VkDescriptorPool> pool_;
  VkDescriptorSet set_ = nullptr;
  Handle<const Device*> guard_;
};

}  // namespace burin::tracer::vulkan
