// Compiles every kernel for an AMD GPU that need not be there, and fails if one spills or needs
// more registers than leave the GPU enough waves to hide its memory's latency. `tests/run radv`
// runs it, with Mesa's RADV driver told which GPU to compile for.
#include <fmt/format.h>
#include <spirv_cross_c.h>

#include <array>
#include <map>

#include "renderer/tracer/vulkan/instance.hpp"
#include "renderer/tracer/vulkan/pipelines.hpp"
#include "shaders/layout.h"
#include "shaders/spirv.hpp"

namespace {

using namespace burin;
using namespace burin::tracer::vulkan;

constexpr std::uint64_t most_registers = 128;

using SetBindings = std::array<std::vector<VkDescriptorSetLayoutBinding>, 2>;

SetBindings bindings_of(shaders::Spirv spirv) {
  spvc_context context = nullptr;
  spvc_context_create(&context);
  const Handle<spvc_context> owner(context, spvc_context_destroy);
  spvc_parsed_ir parsed = nullptr;
  spvc_compiler compiler = nullptr;
  spvc_resources resources = nullptr;
  if (spvc_context_parse_spirv(context, spirv.data(), spirv.size(), &parsed) != SPVC_SUCCESS ||
      spvc_context_create_compiler(context, SPVC_BACKEND_NONE, parsed,
                                   SPVC_CAPTURE_MODE_TAKE_OWNERSHIP, &compiler) != SPVC_SUCCESS ||
      spvc_compiler_create_shader_resources(compiler, &resources) != SPVC_SUCCESS)
    throw Error("{}", spvc_context_get_last_error_string(context));

  const std::map<spvc_resource_type, VkDescriptorType> types{
      {SPVC_RESOURCE_TYPE_UNIFORM_BUFFER, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER},
      {SPVC_RESOURCE_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER},
      {SPVC_RESOURCE_TYPE_STORAGE_IMAGE, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE},
      {SPVC_RESOURCE_TYPE_SAMPLED_IMAGE, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER},
      {SPVC_RESOURCE_TYPE_SEPARATE_IMAGE, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER},
      {SPVC_RESOURCE_TYPE_ACCELERATION_STRUCTURE, VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR}};
  SetBindings sets;
  for (const auto& [kind, type] : types) {
    const spvc_reflected_resource* list = nullptr;
    std::size_t count = 0;
    spvc_resources_get_resource_list_for_type(resources, kind, &list, &count);
    for (const spvc_reflected_resource& resource : std::span(list, count)) {
      const bool is_table = kind == SPVC_RESOURCE_TYPE_SAMPLED_IMAGE &&
                            spvc_type_get_image_dimension(spvc_compiler_get_type_handle(
                                compiler, resource.type_id)) == SpvDimBuffer;
      sets.at(spvc_compiler_get_decoration(compiler, resource.id, SpvDecorationDescriptorSet))
          .push_back({spvc_compiler_get_decoration(compiler, resource.id, SpvDecorationBinding),
                      is_table ? VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER : type, 1,
                      VK_SHADER_STAGE_COMPUTE_BIT});
    }
  }
  return sets;
}

/// The class Device would not do, since a GPU that is not there cannot make fences.
Handle<VkDevice> open_device(VkPhysicalDevice physical) {
  VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR statistics{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR,
      .pipelineExecutableInfo = VK_TRUE};
  const VkPhysicalDeviceRayQueryFeaturesKHR ray_query{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_QUERY_FEATURES_KHR,
      .pNext = &statistics,
      .rayQuery = VK_TRUE};
  const std::array extensions{
      VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME, VK_KHR_RAY_QUERY_EXTENSION_NAME,
      VK_KHR_ACCELERATION_STRUCTURE_EXTENSION_NAME, VK_KHR_DEFERRED_HOST_OPERATIONS_EXTENSION_NAME};
  const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                .pNext = &ray_query,
                                .enabledExtensionCount = extensions.size(),
                                .ppEnabledExtensionNames = extensions.data()};
  VkDevice device = nullptr;
  check(vkCreateDevice(physical, &info, nullptr, &device), "open the device");
  return {device, [](VkDevice doomed) { vkDestroyDevice(doomed, nullptr); }};
}

std::map<std::string, std::uint64_t> statistics_of(VkDevice device, VkPipeline pipeline) {
  const auto get = reinterpret_cast<PFN_vkGetPipelineExecutableStatisticsKHR>(
      vkGetDeviceProcAddr(device, "vkGetPipelineExecutableStatisticsKHR"));
  const VkPipelineExecutableInfoKHR executable{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR, .pipeline = pipeline};
  std::uint32_t count = 0;
  check(get(device, &executable, &count, nullptr), "count the statistics");
  std::vector<VkPipelineExecutableStatisticKHR> list(
      count, {.sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR});
  check(get(device, &executable, &count, list.data()), "read the statistics");
  std::map<std::string, std::uint64_t> values;
  for (const VkPipelineExecutableStatisticKHR& each : list) values[each.name] = each.value.u64;
  return values;
}

/// Bit n of `features` is the specialisation constant n.
std::map<std::string, std::uint64_t> compile(VkDevice device, shaders::Spirv spirv,
                                             std::uint32_t features) {
  std::vector<Handle<VkDescriptorSetLayout>> sets;
  for (const auto& bindings : bindings_of(spirv)) {
    sets.push_back(create(device, vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                          {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                           .bindingCount = static_cast<std::uint32_t>(bindings.size()),
                           .pBindings = bindings.data()},
                          "create a descriptor layout"));
  }
  const auto pipeline_layout = create_pipeline_layout(device, {sets[0].get(), sets[1].get()});
  std::vector<std::uint32_t> constants(layout::SPECIALISE_COUNT);
  for (std::size_t i = 0; i < constants.size(); ++i) constants[i] = features >> i & 1U;
  return statistics_of(device,
                       create_pipeline(device, nullptr, pipeline_layout.get(), spirv, constants,
                                       VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR)
                           .get());
}

bool check_all_kernels() {
  const Instance instance;
  if (instance.devices().empty()) throw Error("there is no device; is Mesa's RADV installed?");
  const tracer::DeviceInfo& info = instance.devices().front();
  const Handle<VkDevice> device = open_device(instance.physical(info));
  // No feature, each by itself, and all of them.
  std::vector<std::uint32_t> variants{0, (1U << layout::SPECIALISE_COUNT) - 1};
  for (int feature = 0; feature < layout::SPECIALISE_COUNT; ++feature)
    variants.push_back(1U << feature);
  bool all_pass = true;
  for (const shaders::Kernel& kernel : shaders::all) {
    std::uint64_t registers = 0;
    std::uint64_t spills = 0;
    for (const std::uint32_t features : variants) {
      const auto values = compile(device.get(), kernel.spirv, features);
      registers = std::max(registers, values.at("VGPRs"));
      spills = std::max(spills, values.at("Spilled VGPRs") + values.at("Spilled SGPRs"));
    }
    const bool passes = registers <= most_registers && spills == 0;
    fmt::print("[{}] {} on {}: at most {} registers and {} spills\n",
               passes ? "       OK " : "  FAILED  ", kernel.name, info.name, registers, spills);
    all_pass = all_pass && passes;
  }
  return all_pass;
}

}  // namespace

int main() {
  try {
    return check_all_kernels() ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
