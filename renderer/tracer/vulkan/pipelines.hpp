#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <vector>

#include "renderer/tracer/vulkan/device.hpp"

namespace burin::tracer::vulkan {

/// Compute pipelines that share a layout and specialisation constants. Each is compiled when it is
/// first asked for, through a cache on disk.
class Pipelines {
 public:
  static constexpr std::uint32_t push_constant_bytes = 128;

  /// `constants` are the values of the specialisation constants 0, 1 and so on. The cache is kept
  /// in `cache_folder` unless that is empty; a failure to read or write it only costs time.
  Pipelines(const Device& device, const std::vector<VkDescriptorSetLayout>& sets,
            std::vector<std::uint32_t> constants, const std::filesystem::path& cache_folder);

  VkPipelineLayout layout() const { return layout_.get(); }
  bool empty() const { return pipelines_.empty(); }
  VkPipeline get(std::span<const std::uint32_t> spirv);
  /// Compiles these ahead of time, on all cores.
  void prepare(std::vector<std::span<const std::uint32_t>> shaders);

 private:
  Handle<VkPipeline> compile(std::span<const std::uint32_t> spirv) const;
  std::string read_cache() const;
  void write_cache() const;

  const Device& device_;
  std::vector<std::uint32_t> constants_;
  std::filesystem::path cache_file_;
  Handle<VkPipelineCache> cache_;
  Handle<VkPipelineLayout> layout_;
  std::map<const std::uint32_t*, Handle<VkPipeline>> pipelines_;
};

}  // namespace burin::tracer::vulkan
