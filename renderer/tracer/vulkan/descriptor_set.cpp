#include "renderer/tracer/vulkan/descriptor_set.hpp"

namespace burin::tracer::vulkan {

std::vector<Binding> joined(const std::vector<std::vector<Binding>>& lists) {
  std::vector<Binding> all;
  for (const std::vector<Binding>& some : lists) all.insert(all.end(), some.begin(), some.end());
  return all;
}

Handle<VkDescriptorSetLayout> create_set_layout(const Device& device,
                                                const std::vector<Binding>& bindings) {
  std::vector<VkDescriptorSetLayoutBinding> entries;
  entries.reserve(bindings.size());
  for (const Binding& binding : bindings) {
    entries.push_back({.binding = static_cast<std::uint32_t>(binding.index),
                       .descriptorType = binding.type,
                       .descriptorCount = 1,
                       .stageFlags = VK_SHADER_STAGE_COMPUTE_BIT});
  }
  return create(device.get(), vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                 .bindingCount = static_cast<std::uint32_t>(entries.size()),
                 .pBindings = entries.data()},
                "create a descriptor layout");
}

DescriptorSet::DescriptorSet(const Device& device, const std::vector<Binding>& bindings)
    : layout_(create_set_layout(device, bindings)), guard_(device.drain_guard()) {
  std::vector<VkDescriptorPoolSize> sizes;
  sizes.reserve(bindings.size());
  for (const Binding& binding : bindings) sizes.push_back({binding.type, 1});
  pool_ = create(device.get(), vkCreateDescriptorPool, vkDestroyDescriptorPool,
                 {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                  .maxSets = 1,
                  .poolSizeCount = static_cast<std::uint32_t>(sizes.size()),
                  .pPoolSizes = sizes.data()},
                 "create a descriptor pool");
  VkDescriptorSetLayout set_layout = layout();
  const VkDescriptorSetAllocateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                         .descriptorPool = pool_.get(),
                                         .descriptorSetCount = 1,
                                         .pSetLayouts = &set_layout};
  check(vkAllocateDescriptorSets(device.get(), &info, &set_), "create a descriptor set");

  for (const Binding& binding : bindings) {
    const VkWriteDescriptorSetAccelerationStructureKHR acceleration{
        .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_KHR,
        .accelerationStructureCount = 1,
        .pAccelerationStructures = &binding.acceleration};
    // Vulkan reads only the pointer that goes with the type.
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .pNext = binding.acceleration ? &acceleration : nullptr,
                                     .dstSet = set_,
                                     .dstBinding = static_cast<std::uint32_t>(binding.index),
                                     .descriptorCount = 1,
                                     .descriptorType = binding.type,
                                     .pImageInfo = &binding.image,
                                     .pBufferInfo = &binding.buffer,
                                     .pTexelBufferView = &binding.table};
    vkUpdateDescriptorSets(device.get(), 1, &write, 0, nullptr);
  }
}

}  // namespace burin::tracer::vulkan
