#include "renderer/tracer/vulkan/instance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdlib>

#include "base/machine.hpp"

namespace burin::tracer::vulkan {
namespace {

std::atomic<std::size_t> validation_messages = 0;

VkBool32 on_validation_message(VkDebugUtilsMessageSeverityFlagBitsEXT /*severity*/,
                               VkDebugUtilsMessageTypeFlagsEXT /*type*/,
                               const VkDebugUtilsMessengerCallbackDataEXT* data, void* /*user*/) {
  ++validation_messages;
  fmt::print(stderr, "Vulkan validation: {}\n", data->pMessage);
  return VK_FALSE;
}

/// Null if there is no driver.
Handle<VkInstance> create_instance(bool validate) {
  const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                      .pApplicationName = "Burin",
                                      .apiVersion = VK_API_VERSION_1_2};
  VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                            .pApplicationInfo = &application};
  const char* layer = "VK_LAYER_KHRONOS_validation";
  const std::array extensions{VK_EXT_DEBUG_UTILS_EXTENSION_NAME,
                              VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME};
  const auto synchronisation = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
  const VkValidationFeaturesEXT features{.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
                                         .enabledValidationFeatureCount = 1,
                                         .pEnabledValidationFeatures = &synchronisation};
  if (validate) {
    info.pNext = &features;
    info.enabledLayerCount = 1;
    info.ppEnabledLayerNames = &layer;
    info.enabledExtensionCount = extensions.size();
    info.ppEnabledExtensionNames = extensions.data();
  }
  VkInstance instance = nullptr;
  const VkResult result = vkCreateInstance(&info, nullptr, &instance);
  if (result == VK_ERROR_INCOMPATIBLE_DRIVER) return {};
  if (result == VK_ERROR_LAYER_NOT_PRESENT) {
    throw Error(
        "BURIN_VALIDATE is set, but the layers are missing; install vulkan-validationlayers");
  }
  check(result, "start Vulkan");
  return {instance, [](VkInstance doomed) { vkDestroyInstance(doomed, nullptr); }};
}

Handle<VkDebugUtilsMessengerEXT> create_messenger(VkInstance instance) {
  const VkDebugUtilsMessengerCreateInfoEXT info{
      .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
      .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                         VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
      .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT |
                     VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
      .pfnUserCallback = on_validation_message};
  return create(instance,
                reinterpret_cast<PFN_vkCreateDebugUtilsMessengerEXT>(
                    vkGetInstanceProcAddr(instance, "vkCreateDebugUtilsMessengerEXT")),
                reinterpret_cast<PFN_vkDestroyDebugUtilsMessengerEXT>(
                    vkGetInstanceProcAddr(instance, "vkDestroyDebugUtilsMessengerEXT")),
                info, "listen to the validation layers");
}

DeviceKind kind_of(VkPhysicalDeviceType type) {
  if (type == VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU) return DeviceKind::discrete;
  if (type == VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU) return DeviceKind::integrated;
  return type == VK_PHYSICAL_DEVICE_TYPE_CPU ? DeviceKind::software : DeviceKind::other;
}

std::uint64_t memory_of(VkPhysicalDevice device, DeviceKind kind) {
  // A CPU driver allocates from the machine's memory, whatever heap it reports.
  if (kind == DeviceKind::software) return physical_memory_bytes();
  VkPhysicalDeviceMemoryProperties memory;
  vkGetPhysicalDeviceMemoryProperties(device, &memory);
  std::uint64_t largest = 0;
  for (std::uint32_t i = 0; i < memory.memoryHeapCount; ++i) {
    if (memory.memoryHeaps[i].flags & VK_MEMORY_HEAP_DEVICE_LOCAL_BIT) {
      largest = std::max(largest, memory.memoryHeaps[i].size);
    }
  }
  return largest;
}

bool has_ray_query(VkPhysicalDevice device) {
  if (!has_extension(device, VK_KHR_RAY_QUERY_EXTENSION_NAME) ||
      !has_extension(device, VK_KHR_ACCELERATION_STRUCTURE_EXTENSION_NAME)) {
    return false;
  }
  VkPhysicalDeviceRayQueryFeaturesKHR query{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_QUERY_FEATURES_KHR};
  VkPhysicalDeviceFeatures2 features{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2,
                                     .pNext = &query};
  vkGetPhysicalDeviceFeatures2(device, &features);
  return query.rayQuery == VK_TRUE;
}

DeviceInfo describe(VkPhysicalDevice device, int index) {
  VkPhysicalDeviceVulkan12Properties newer{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES};
  VkPhysicalDeviceVulkan11Properties ids{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES, .pNext = &newer};
  VkPhysicalDeviceProperties2 all{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
                                  .pNext = &ids};
  vkGetPhysicalDeviceProperties(device, &all.properties);
  DeviceInfo info{.index = index,
                  .name = all.properties.deviceName,
                  .kind = kind_of(all.properties.deviceType)};
  info.memory_bytes = memory_of(device, info.kind);
  if (all.properties.apiVersion < VK_API_VERSION_1_2) {
    info.lacks = "Vulkan 1.2";
    return info;
  }

  vkGetPhysicalDeviceProperties2(device, &all);
  for (std::size_t i = 0; i < VK_UUID_SIZE; ++i) {
    const bool dash = i == 4 || i == 6 || i == 8 || i == 10;
    info.uuid += fmt::format("{}{:02x}", dash ? "-" : "", ids.deviceUUID[i]);
  }
  info.driver = newer.driverInfo;
  info.has_ray_query = has_ray_query(device);
  VkFormatProperties floats;
  vkGetPhysicalDeviceFormatProperties(device, VK_FORMAT_R32G32B32A32_SFLOAT, &floats);
  if (!(floats.optimalTilingFeatures & VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT)) {
    info.lacks = "filtering of 32-bit float images";
  }
  return info;
}

}  // namespace

Instance::Instance() {
  const char* setting = std::getenv("BURIN_VALIDATE");
  const bool validate = setting && std::string_view(setting) == "1";
  instance_ = create_instance(validate);
  if (!instance_.get()) return;
  if (validate) messenger_ = create_messenger(instance_.get());

  std::uint32_t count = 0;
  if (vkEnumeratePhysicalDevices(instance_.get(), &count, nullptr) < 0 || count == 0) return;
  physicals_.resize(count);
  check(vkEnumeratePhysicalDevices(instance_.get(), &count, physicals_.data()), "list the devices");
  for (VkPhysicalDevice device : physicals_) {
    infos_.push_back(describe(device, static_cast<int>(infos_.size())));
  }
}

bool has_extension(VkPhysicalDevice device, std::string_view name) {
  std::uint32_t count = 0;
  vkEnumerateDeviceExtensionProperties(device, nullptr, &count, nullptr);
  std::vector<VkExtensionProperties> extensions(count);
  vkEnumerateDeviceExtensionProperties(device, nullptr, &count, extensions.data());
  return std::ranges::any_of(extensions, [&](const VkExtensionProperties& extension) {
    return name == extension.extensionName;
  });
}

}  // namespace burin::tracer::vulkan

std::size_t burin::tracer::validation_message_count() {
  return vulkan::validation_messages;
}
