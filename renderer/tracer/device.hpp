// The devices of this machine: those that Vulkan offers, and the CPU back end.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "base/error.hpp"

namespace burin::tracer {

/// In order of preference. `software` is a Vulkan driver that runs on the CPU, such as lavapipe.
enum class DeviceKind { discrete, integrated, other, cpu, software };

/// `hardware` and `compute` are Vulkan's, and `native` is the CPU back end's.
enum class Traversal { automatic, hardware, compute, native };

/// The name of the CPU back end's device.
inline constexpr const char* cpu_name = "cpu";

struct DeviceInfo {
  int index = 0;
  std::string name;
  std::string uuid;
  std::string driver;
  DeviceKind kind = DeviceKind::other;
  std::uint64_t memory_bytes = 0;
  bool has_ray_query = false;
  std::string lacks;    ///< What Burin needs and the device does not have; empty if it is usable.
  std::string warning;  ///< Why the CPU was opened on a machine that has a GPU; otherwise empty.
};

struct DeviceOptions {
  std::string selector;  ///< Part of a name, an index or a UUID; empty takes the best device.
  Traversal traversal = Traversal::automatic;
  std::uint64_t memory_limit_bytes = 0;  ///< 0 is all that the device has free.
  std::filesystem::path cache_folder;    ///< For compiled pipelines; empty keeps none.
  /// The most that the CPU back end uses; 0 is one for each core that it may use.
  int threads = 0;
  std::string instruction_set;  ///< The widest that it uses; empty leaves that to $BURIN_ISA.
  /// How often the device has been lost before. A GPU then gets shorter submissions.
  int losses = 0;
  /// Each load or update sends only a part of large maps, so that it holds up no other scene.
  bool uploads_in_parts = false;
};

/// The device was reset or removed. All made from it is void, but a new one may work.
class DeviceLost : public Error {
 public:
  using Error::Error;
};

/// Those of Vulkan, if it has a driver, and then the CPU back end.
std::vector<DeviceInfo> list_devices();

/// The device that the options' selector names, or the best for their traversal. Throws an Error
/// that lists the devices if none fits.
const DeviceInfo& choose_device(const std::vector<DeviceInfo>& devices,
                                const DeviceOptions& options);

/// Why no GPU is used although the machine has one, and what to do about it. It is empty if there
/// is no GPU, or a usable one. `pci_devices` is where Linux lists the machine's cards.
std::string unused_gpu_warning(const std::vector<DeviceInfo>& devices,
                               const std::filesystem::path& pci_devices = "/sys/bus/pci/devices");

/// Settles `automatic`. Throws an Error if the device cannot do what is asked.
Traversal choose_traversal(const DeviceInfo& device, Traversal wanted);

const char* to_string(DeviceKind kind);
const char* to_string(Traversal traversal);

/// Throws an Error that names `what` and its size if it needs more than is free.
void require_memory(const DeviceInfo& device, std::uint64_t bytes, std::uint64_t free_bytes,
                    std::string_view what);

/// Messages of the Vulkan validation layers in this process. They run if BURIN_VALIDATE is 1.
std::size_t validation_message_count();

}  // namespace burin::tracer
