#include "renderer/gpu/device_info.hpp"

#include <algorithm>
#include <cctype>

namespace burin::gpu {
namespace {

std::string lower_case(std::string text) {
  for (char& letter : text)
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

std::string bare_uuid(const std::string& text) {
  std::string digits = lower_case(text);
  if (digits.starts_with("gpu-")) digits.erase(0, 4);  // As nvidia-smi prints it.
  std::erase(digits, '-');
  return digits;
}

bool matches(const DeviceInfo& device, const std::string& selector) {
  if (selector.empty()) return true;
  if (selector.size() <= 2 && selector.find_first_not_of("0123456789") == std::string::npos) {
    return std::stoi(selector) == device.index;
  }
  const std::string name = lower_case(device.name);
  const std::string wanted = lower_case(selector);
  // Mesa's CPU driver is known as lavapipe, but calls its device llvmpipe.
  return name.find(wanted == "lavapipe" ? "llvmpipe" : wanted) != std::string::npos ||
         bare_uuid(selector) == bare_uuid(device.uuid);
}

}  // namespace

const DeviceInfo& choose_device(const std::vector<DeviceInfo>& devices,
                                const std::string& selector) {
  const auto rank = [](const DeviceInfo& device) {
    return std::pair(!device.lacks.empty(), device.kind);
  };
  const DeviceInfo* best = nullptr;
  std::string all;
  for (const DeviceInfo& device : devices) {
    all += fmt::format("{}{} \"{}\"", all.empty() ? "" : ", ", device.index, device.name);
    if (matches(device, selector) && (!best || rank(device) < rank(*best))) best = &device;
  }
  if (!best) throw Error("no Vulkan device matches \"{}\"; this machine has: {}", selector, all);
  if (!best->lacks.empty()) {
    throw Error("{} lacks {}; update its driver or choose another device", best->name, best->lacks);
  }
  return *best;
}

Traversal choose_traversal(const DeviceInfo& device, Traversal wanted) {
  if (wanted == Traversal::hardware && !device.has_ray_query) {
    throw Error(
        "{} has no ray query (VK_KHR_ray_query), which the hardware traversal needs; use "
        "--traversal compute",
        device.name);
  }
  if (wanted != Traversal::automatic) return wanted;
  // A CPU driver only emulates ray queries, more slowly than our own traversal.
  return device.has_ray_query && device.kind != DeviceKind::cpu ? Traversal::hardware
                                                                : Traversal::compute;
}

const char* to_string(DeviceKind kind) {
  switch (kind) {
    case DeviceKind::discrete:
      return "discrete GPU";
    case DeviceKind::integrated:
      return "integrated GPU";
    case DeviceKind::cpu:
      return "CPU";
    default:
      return "other";
  }
}

const char* to_string(Traversal traversal) {
  if (traversal == Traversal::automatic) return "auto";
  return traversal == Traversal::hardware ? "hardware" : "compute";
}

}  // namespace burin::gpu
