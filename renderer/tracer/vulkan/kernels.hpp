#pragma once

#include "renderer/tracer/regions.hpp"
#include "renderer/tracer/vulkan/film.hpp"
#include "renderer/tracer/vulkan/pipelines.hpp"
#include "shaders/spirv.hpp"

namespace burin::tracer::vulkan {

/// Records dispatches on one film, each after all before it.
class Kernels {
 public:
  Kernels(const Device& device, Pipelines& pipelines, const DescriptorSet& scene, const Film& film)
      : device_(device), pipelines_(pipelines), sets_{scene.get(), film.set().get()} {}

  template <typename Constants>
  void dispatch(VkCommandBuffer commands, shaders::Spirv shader, const Constants& constants,
                int groups_x, int groups_y = 1) const {
    bind(commands, shader, &constants, sizeof constants);
    vkCmdDispatch(commands, groups_x, groups_y, 1);
    device_.barrier(commands);
  }

  /// As many groups as the VkDispatchIndirectCommand at `offset` in `buffer` says.
  template <typename Constants>
  void dispatch(VkCommandBuffer commands, shaders::Spirv shader, const Constants& constants,
                const Buffer& buffer, std::size_t offset) const {
    bind(commands, shader, &constants, sizeof constants);
    vkCmdDispatchIndirect(commands, buffer.get(), offset);
    device_.barrier(commands);
  }

 private:
  void bind(VkCommandBuffer commands, shaders::Spirv shader, const void* constants,
            std::uint32_t bytes) const {
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipelines_.get(shader));
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipelines_.layout(), 0, 2,
                            sets_.data(), 0, nullptr);
    vkCmdPushConstants(commands, pipelines_.layout(), VK_SHADER_STAGE_COMPUTE_BIT, 0, bytes,
                       constants);
  }

  const Device& device_;
  Pipelines& pipelines_;
  std::array<VkDescriptorSet, 2> sets_;
};

}  // namespace burin::tracer::vulkan
