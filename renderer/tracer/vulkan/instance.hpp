#pragma once

#include <vector>

#include "renderer/tracer/device.hpp"
#include "renderer/tracer/vulkan/handle.hpp"

namespace burin::tracer::vulkan {

/// The connection to the Vulkan drivers, with the validation layers if BURIN_VALIDATE is 1.
/// Without a driver it has no devices.
class Instance {
 public:
  Instance();

  const std::vector<DeviceInfo>& devices() const { return infos_; }
  VkPhysicalDevice physical(const DeviceInfo& device) const { return physicals_[device.index]; }

 private:
  Handle<VkInstance> instance_;
  Handle<VkDebugUtilsMessengerEXT> messenger_;
  std::vector<VkPhysicalDevice> physicals_;
  std::vector<DeviceInfo> infos_;
};

bool has_extension(VkPhysicalDevice device, std::string_view name);

}  // namespace burin::tracer::vulkan
