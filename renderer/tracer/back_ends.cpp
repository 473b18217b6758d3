// The one file that knows both back ends.
#include "renderer/tracer/cpu/engine.hpp"
#include "renderer/tracer/vulkan/engine.hpp"

namespace burin::tracer {
namespace {

std::vector<DeviceInfo> with_cpu(std::vector<DeviceInfo> devices, const DeviceOptions& options) {
  devices.push_back(cpu::describe(options));
  devices.back().index = static_cast<int>(devices.size()) - 1;
  return devices;
}

}  // namespace

std::vector<DeviceInfo> list_devices() {
  return with_cpu(vulkan::Instance().devices(), {});
}

std::shared_ptr<Engine> open_engine(const DeviceOptions& options) {
  // Asked for by name, the CPU does not wait for any driver to load.
  if (options.selector == cpu_name) return cpu::open_engine(options);
  vulkan::Instance instance;
  const DeviceInfo device = choose_device(with_cpu(instance.devices(), options), options);
  if (device.kind != DeviceKind::cpu)
    return vulkan::open_engine(std::move(instance), device, options);
  return cpu::open_engine(options,
                          options.selector.empty() ? unused_gpu_warning(instance.devices()) : "");
}

}  // namespace burin::tracer
