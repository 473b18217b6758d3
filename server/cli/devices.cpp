#include <algorithm>

#include "base/limits.hpp"
#include "server/cli/commands.hpp"

namespace burin::cli {

void devices() {
  const std::vector<tracer::DeviceInfo> all = tracer::list_devices();
  for (const tracer::DeviceInfo& device : all) {
    fmt::print("{}  {}\n   {}, {} MiB, {}\n", device.index, device.name, to_string(device.kind),
               device.memory_bytes / limits::mebibyte, device.driver);
    if (device.kind == tracer::DeviceKind::cpu) {
      fmt::print("   traversals: native\n");
      continue;
    }
    fmt::print("   UUID {}\n", device.uuid);
    if (!device.lacks.empty()) {
      fmt::print("   unusable: it lacks {}\n", device.lacks);
    } else {
      fmt::print("   traversals: compute{}\n", device.has_ray_query ? ", hardware" : "");
    }
  }
  const tracer::DeviceInfo chosen = tracer::choose_device(all, {});
  fmt::print("Default: device {}, {} traversal\n", chosen.index,
             to_string(tracer::choose_traversal(chosen, tracer::Traversal::automatic)));
  if (const std::string warning = tracer::unused_gpu_warning(all); !warning.empty()) {
    fmt::print("Warning: {}.\n", warning);
  } else if (chosen.kind == tracer::DeviceKind::cpu) {
    fmt::print(
        "No GPU was found. If this machine has one, install its Vulkan driver: "
        "mesa-vulkan-drivers for AMD and Intel, nvidia-vulkan-icd for NVIDIA.\n");
  }
}

}  // namespace burin::cli
