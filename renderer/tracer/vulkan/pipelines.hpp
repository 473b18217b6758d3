#pragma once

#include <filesystem>
#include <future>
#include <map>
#include <span>
#include <vector>

#include "renderer/tracer/vulkan/device.hpp"

namespace burin::tracer::vulkan {

Handle<VkPipelineLayout> create_pipeline_layout(VkDevice device,
                                                const std::vector<VkDescriptorSetLayout>& sets);
/// `constants` are the values of the specialisation constants 0, 1 and so on.
Handle<VkPipeline> create_pipeline(VkDevice device, VkPipelineCache cache, VkPipelineLayout layout,
                                   std::span<const std::uint32_t> spirv,
                                   const std::vector<std::uint32_t>& constants,
                                   VkPipelineCreateFlags flags = 0);

/// Compute pipelines that share a layout and specialisation constants. Each is compiled when it is
/// first asked for, through a cache on disk.
class Pipelines {
 public:
  static constexpr std::uint32_t push_constant_bytes = 128;

  /// The cache is kept
  /// in `cache_folder` unless that is empty; a failure to read or write it only costs time.
  Pipelines(const Device& device, const std::vector<VkDescriptorSetLayout>& sets,
            std::vector<std::uint32_t> constants, const std::filesystem::path& cache_folder);

  VkPipelineLayout layout() const { return layout_.get(); }
  bool empty() const { return pipelines_.empty(); }
  VkPipeline get(std::span<const std::uint32_t> spirv);
  /// Compiles these ahead of time, on all cores.
  void prepare(std::vector<std::span<const std::uint32_t>> shaders);
  /// Begins to compile these on a thread of its own, unless that has been done.
  void start(std::vector<std::span<const std::uint32_t>> shaders);
  bool is_compiling() const;

 private:
  using Compiled = std::map<const std::uint32_t*, Handle<VkPipeline>>;

  Handle<VkPipeline> compile(std::span<const std::uint32_t> spirv) const;
  std::string read_cache() const;
  void write_cache() const;

  const Device& device_;
  std::vector<std::uint32_t> constants_;
  std::filesystem::path cache_file_;
  Handle<VkPipelineCache> cache_;
  Handle<VkPipelineLayout> layout_;
  Compiled pipelines_;
  std::future<Compiled> compiling_;  ///< It comes last, as its thread uses the others.
};

}  // namespace burin::tracer::vulkan
