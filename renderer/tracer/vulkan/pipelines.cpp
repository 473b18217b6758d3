#include "renderer/tracer/vulkan/pipelines.hpp"

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "renderer/formats/file.hpp"

namespace burin::tracer::vulkan {
namespace {

/// Drivers check that a cache is theirs, but not all check that it is whole.
std::string checksum(std::string_view data) {
  return fmt::format("{:016x}", std::hash<std::string_view>()(data));
}

}  // namespace

Handle<VkPipelineLayout> create_pipeline_layout(VkDevice device,
                                                const std::vector<VkDescriptorSetLayout>& sets) {
  const VkPushConstantRange push{VK_SHADER_STAGE_COMPUTE_BIT, 0, Pipelines::push_constant_bytes};
  return create(device, vkCreatePipelineLayout, vkDestroyPipelineLayout,
                {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                 .setLayoutCount = static_cast<std::uint32_t>(sets.size()),
                 .pSetLayouts = sets.data(),
                 .pushConstantRangeCount = 1,
                 .pPushConstantRanges = &push},
                "create a pipeline layout");
}

Handle<VkPipeline> create_pipeline(VkDevice device, VkPipelineCache cache, VkPipelineLayout layout,
                                   std::span<const std::uint32_t> spirv,
                                   const std::vector<std::uint32_t>& constants,
                                   VkPipelineCreateFlags flags) {
  const auto shader = create(device, vkCreateShaderModule, vkDestroyShaderModule,
                             {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                              .codeSize = spirv.size_bytes(),
                              .pCode = spirv.data()},
                             "load a shader");
  std::vector<VkSpecializationMapEntry> entries;
  for (std::uint32_t id = 0; id < constants.size(); ++id) entries.push_back({id, id * 4, 4});
  const VkSpecializationInfo specialisation{
      .mapEntryCount = static_cast<std::uint32_t>(entries.size()),
      .pMapEntries = entries.data(),
      .dataSize = constants.size() * 4,
      .pData = constants.data()};
  const VkComputePipelineCreateInfo info{
      .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
      .flags = flags,
      .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                .module = shader.get(),
                .pName = "main",
                .pSpecializationInfo = &specialisation},
      .layout = layout};
  VkPipeline pipeline = nullptr;
  check(vkCreateComputePipelines(device, cache, 1, &info, nullptr, &pipeline), "compile a shader");
  return {pipeline, [device](VkPipeline doomed) { vkDestroyPipeline(device, doomed, nullptr); }};
}

Pipelines::Pipelines(const Device& device, const std::vector<VkDescriptorSetLayout>& sets,
                     std::vector<std::uint32_t> constants,
                     const std::filesystem::path& cache_folder)
    : device_(device), constants_(std::move(constants)) {
  if (!cache_folder.empty())
    cache_file_ = cache_folder / fmt::format("pipelines-{}", device.info().uuid);
  const std::string saved = read_cache();
  cache_ = create(device.get(), vkCreatePipelineCache, vkDestroyPipelineCache,
                  {.sType = VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO,
                   .initialDataSize = saved.size(),
                   .pInitialData = saved.data()},
                  "create a pipeline cache");
  layout_ = create_pipeline_layout(device.get(), sets);
}

VkPipeline Pipelines::get(std::span<const std::uint32_t> spirv) {
  if (!pipelines_.contains(spirv.data())) prepare({spirv});
  return pipelines_.at(spirv.data()).get();
}

void Pipelines::prepare(std::vector<std::span<const std::uint32_t>> shaders) {
  if (compiling_.valid()) pipelines_.merge(compiling_.get());
  std::erase_if(shaders, [&](auto spirv) { return pipelines_.contains(spirv.data()); });
  if (shaders.empty()) return;
  std::vector<Handle<VkPipeline>> compiled(shaders.size());
  parallel_for(shaders.size(), 1, [&](std::size_t i) { compiled[i] = compile(shaders[i]); });
  for (std::size_t i = 0; i < shaders.size(); ++i)
    pipelines_[shaders[i].data()] = std::move(compiled[i]);
  write_cache();
}

void Pipelines::start(std::vector<std::span<const std::uint32_t>> shaders) {
  if (compiling_.valid() || !empty()) return;
  compiling_ = std::async(std::launch::async, [this, shaders = std::move(shaders)] {
    Compiled compiled;
    for (const auto spirv : shaders) compiled[spirv.data()] = compile(spirv);
    write_cache();
    return compiled;
  });
}

bool Pipelines::is_compiling() const {
  return compiling_.valid() &&
         compiling_.wait_for(std::chrono::seconds(0)) != std::future_status::ready;
}

Handle<VkPipeline> Pipelines::compile(std::span<const std::uint32_t> spirv) const {
  return create_pipeline(device_.get(), cache_.get(), layout(), spirv, constants_);
}

std::string Pipelines::read_cache() const {
  if (cache_file_.empty()) return {};
  try {
    const std::string file = formats::read_file(cache_file_, limits::pipeline_cache_bytes);
    const std::string data = file.substr(std::min(checksum("").size(), file.size()));
    return file.starts_with(checksum(data)) ? data : std::string();
  } catch (const Error&) {
    return {};
  }
}

void Pipelines::write_cache() const {
  std::size_t size = 0;
  if (cache_file_.empty() ||
      vkGetPipelineCacheData(device_.get(), cache_.get(), &size, nullptr) != VK_SUCCESS) {
    return;
  }
  std::string data(size, '\0');
  if (vkGetPipelineCacheData(device_.get(), cache_.get(), &size, data.data()) != VK_SUCCESS) return;
  if (data == read_cache()) return;
  try {
    std::error_code ignored;
    std::filesystem::create_directories(cache_file_.parent_path(), ignored);
    formats::write_file(cache_file_, checksum(data) + data);
  } catch (const Error&) {
    return;  // A read-only home is no reason not to render.
  }
}

}  // namespace burin::tracer::vulkan
