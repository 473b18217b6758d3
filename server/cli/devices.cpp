#include <algorithm>

#include "base/limits.hpp"
#include "server/cli/commands.hpp"

namespace burin::cli {

void devices() {
  const std::vector<gpu::DeviceInfo> all = gpu::list_devices();
  for (const gpu::DeviceInfo& device : all) {
    fmt::print("{}  {}\n   {}, {} MiB, {}\n   UUID {}\n", device.index, device.name,
               to_string(device.kind), device.memory_bytes / limits::mebibyte, device.driver,
               device.uuid);
    if (!device.lacks.empty()) {
      fmt::print("   unusable: it lacks {}\n", device.lacks);
    } else {
      fmt::print("   traversals: compute{}\n", device.has_ray_query ? ", hardware" : "");
    }
  }
  const gpu::DeviceInfo& chosen = gpu::choose_device(all, "");
  fmt::print("Default: device {}, {} traversal\n", chosen.index,
             to_string(gpu::choose_traversal(chosen, gpu::Traversal::automatic)));
  if (chosen.kind == gpu::DeviceKind::cpu) {
    fmt::print(
        "No GPU was found. If this machine has one, install its Vulkan driver: "
        "mesa-vulkan-drivers for AMD and Intel, nvidia-vulkan-icd for NVIDIA.\n");
  }
}

}  // namespace burin::cli
