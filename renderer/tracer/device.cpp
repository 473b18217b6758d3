#include "renderer/tracer/device.hpp"

#include <algorithm>
#include <cctype>

#include "base/limits.hpp"

namespace burin::tracer {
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
  if (device.kind == DeviceKind::cpu || wanted == cpu_name) return name == wanted;
  // Mesa's CPU driver is known as lavapipe, but calls its device llvmpipe.
  return name.find(wanted == "lavapipe" ? "llvmpipe" : wanted) != std::string::npos ||
         bare_uuid(selector) == bare_uuid(device.uuid);
}

}  // namespace

const DeviceInfo& choose_device(const std::vector<DeviceInfo>& devices,
                                const DeviceOptions& options) {
  const bool needs_vulkan = options.selector.empty() && (options.traversal == Traversal::hardware ||
                                                         options.traversal == Traversal::compute);
  const auto rank = [](const DeviceInfo& device) {
    return std::pair(!device.lacks.empty(), device.kind);
  };
  const DeviceInfo* best = nullptr;
  std::string all;
  for (const DeviceInfo& device : devices) {
    all += fmt::format("{}{} \"{}\"", all.empty() ? "" : ", ", device.index, device.name);
    if (needs_vulkan && device.kind == DeviceKind::cpu) continue;
    if (matches(device, options.selector) && (!best || rank(device) < rank(*best))) best = &device;
  }
  if (!best && needs_vulkan) {
    throw Error(
        "no Vulkan driver was found, and --traversal {} needs one; install your GPU's driver or "
        "mesa-vulkan-drivers, or leave the flag out to use the CPU",
        to_string(options.traversal));
  }
  if (!best) throw Error("no device matches \"{}\"; this machine has: {}", options.selector, all);
  if (!best->lacks.empty()) {
    throw Error("{} lacks {}; update its driver or choose another device", best->name, best->lacks);
  }
  return *best;
}

Traversal choose_traversal(const DeviceInfo& device, Traversal wanted) {
  if (device.kind == DeviceKind::cpu) {
    if (wanted == Traversal::automatic || wanted == Traversal::native) return Traversal::native;
    throw Error("--traversal {} needs a Vulkan device, and {} is not one; leave the flag out",
                to_string(wanted), device.name);
  }
  if (wanted == Traversal::hardware && !device.has_ray_query) {
    throw Error(
        "{} has no ray query (VK_KHR_ray_query), which the hardware traversal needs; use "
        "--traversal compute",
        device.name);
  }
  if (wanted != Traversal::automatic) return wanted;
  // A CPU driver only emulates ray queries, more slowly than our own traversal.
  return device.has_ray_query && device.kind != DeviceKind::software ? Traversal::hardware
                                                                     : Traversal::compute;
}

const char* to_string(DeviceKind kind) {
  switch (kind) {
    case DeviceKind::discrete:
      return "discrete GPU";
    case DeviceKind::integrated:
      return "integrated GPU";
    case DeviceKind::cpu:
      return "CPU back end";
    case DeviceKind::software:
      return "CPU";
    default:
      return "other";
  }
}

const char* to_string(Traversal traversal) {
  if (traversal == Traversal::automatic) return "auto";
  if (traversal == Traversal::native) return "native";
  return traversal == Traversal::hardware ? "hardware" : "compute";
}

void require_memory(const DeviceInfo& device, std::uint64_t bytes, std::uint64_t free_bytes,
                    std::string_view what) {
  if (bytes <= free_bytes) return;
  throw Error("not enough memory on {} for {}: it needs {} MiB, and {} MiB are free", device.name,
              what, (bytes + limits::mebibyte - 1) / limits::mebibyte,
              free_bytes / limits::mebibyte);
}

}  // namespace burin::tracer
