// The devices of this machine, for code that needs no Vulkan header.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "base/error.hpp"

namespace burin::gpu {

/// In order of preference.
enum class DeviceKind { discrete, integrated, other, cpu };

enum class Traversal { automatic, hardware, compute };

struct DeviceInfo {
  int index = 0;
  std::string name;
  std::string uuid;
  std::string driver;
  DeviceKind kind = DeviceKind::other;
  std::uint64_t memory_bytes = 0;
  bool has_ray_query = false;
  std::string lacks;  ///< What Burin needs and the device does not have; empty if it is usable.
};

struct DeviceOptions {
  std::string selector;  ///< Part of a name, an index or a UUID; empty takes the best device.
  Traversal traversal = Traversal::automatic;
  std::uint64_t memory_limit_bytes = 0;  ///< 0 is all that the device has free.
  std::filesystem::path cache_folder;    ///< For compiled pipelines; empty keeps none.
};

/// The device was reset or removed. All made from it is void, but a new one may work.
class DeviceLost : public Error {
 public:
  using Error::Error;
};

/// Throws an Error that says what to install if there is no Vulkan driver.
std::vector<DeviceInfo> list_devices();

/// The device that `selector` names. Throws an Error that lists the devices if none fits.
const DeviceInfo& choose_device(const std::vector<DeviceInfo>& devices,
                                const std::string& selector);

/// Settles `automatic`. Throws an Error if the device cannot do what is asked.
Traversal choose_traversal(const DeviceInfo& device, Traversal wanted);

const char* to_string(DeviceKind kind);
const char* to_string(Traversal traversal);

/// Messages of the validation layers in this process. They run if BURIN_VALIDATE is 1.
std::size_t validation_message_count();

}  // namespace burin::gpu
