#pragma once

#include "base/rect.hpp"
#include "renderer/gpu/pipelines.hpp"
#include "renderer/tracer/film.hpp"
#include "shaders/spirv.hpp"

namespace burin::tracer {

/// A rectangle as shaders take it, and back.
inline glm::ivec4 to_vector(const Rect& rect) {
  return {rect.x, rect.y, rect.width, rect.height};
}

inline Rect to_rect(const glm::ivec4& vector) {
  return {vector.x, vector.y, vector.z, vector.w};
}

/// Records dispatches on one film, each after all before it.
class Kernels {
 public:
  Kernels(const gpu::Device& device, gpu::Pipelines& pipelines, const gpu::DescriptorSet& scene,
          const Film& film)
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
                const gpu::Buffer& buffer, std::size_t offset) const {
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

  const gpu::Device& device_;
  gpu::Pipelines& pipelines_;
  std::array<VkDescriptorSet, 2> sets_;
};

}  // namespace burin::tracer
