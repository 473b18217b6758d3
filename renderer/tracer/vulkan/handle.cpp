#include "renderer/tracer/vulkan/handle.hpp"

#include "renderer/tracer/device.hpp"

namespace burin::tracer::vulkan {

void check(VkResult result, std::string_view doing) {
  if (result >= VK_SUCCESS) return;
  switch (result) {
    case VK_ERROR_DEVICE_LOST:
      throw DeviceLost("cannot {}: the Vulkan device was lost", doing);
    case VK_ERROR_OUT_OF_DEVICE_MEMORY:
      throw Error("cannot {}: the device is out of memory", doing);
    case VK_ERROR_OUT_OF_HOST_MEMORY:
      throw Error("cannot {}: this machine is out of memory", doing);
    default:
      throw Error("cannot {}: Vulkan error {}", doing, static_cast<int>(result));
  }
}

}  // namespace burin::tracer::vulkan
