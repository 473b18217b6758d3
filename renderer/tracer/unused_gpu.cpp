// Notices a GPU that is present but that Vulkan does not offer, as when its driver is missing or
// had not been loaded when Burin started.
#include <array>
#include <fstream>

#include "renderer/tracer/device.hpp"

namespace burin::tracer {
namespace {

struct GpuVendor {
  std::string_view pci_id;
  std::string_view name;
  std::string_view package;
};

/// Servers and virtual machines have display adapters by other makers, and those cannot trace.
constexpr std::array<GpuVendor, 3> gpu_vendors{{{"0x10de", "NVIDIA", "nvidia-vulkan-icd"},
                                                {"0x1002", "AMD", "mesa-vulkan-drivers"},
                                                {"0x8086", "Intel", "mesa-vulkan-drivers"}}};

std::string first_word_of(const std::filesystem::path& file) {
  std::string word;
  std::ifstream(file) >> word;
  return word;
}

}  // namespace

std::string unused_gpu_warning(const std::vector<DeviceInfo>& devices,
                               const std::filesystem::path& pci_devices) {
  std::string warning;
  for (const DeviceInfo& device : devices) {
    if (device.kind >= DeviceKind::cpu) continue;
    if (device.lacks.empty()) return {};
    warning = fmt::format("{} lacks {}, so Burin traces on the CPU; update the GPU's driver",
                          device.name, device.lacks);
  }
  if (!warning.empty()) return warning;

  for (const GpuVendor& vendor : gpu_vendors) {
    std::error_code error;
    for (std::filesystem::directory_iterator card(pci_devices, error), end; !error && card != end;
         card.increment(error)) {
      const bool is_display = first_word_of(card->path() / "class").starts_with("0x03");
      if (!is_display || first_word_of(card->path() / "vendor") != vendor.pci_id) continue;
      return fmt::format(
          "this machine has an {} GPU that Vulkan does not offer, so Burin traces on the CPU; "
          "install {}, see that the driver is loaded and that this account may open the GPU, and "
          "start Burin again",
          vendor.name, vendor.package);
    }
  }
  return {};
}

}  // namespace burin::tracer
