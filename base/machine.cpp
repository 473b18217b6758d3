#include "base/machine.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <thread>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace burin {
namespace {

/// No quota is spelt "max" in version 2, and -1 in version 1.
std::optional<int> quota_in(const std::filesystem::path& group) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  if (!(quota > 0 && period > 0)) return std::nullopt;
  return static_cast<int>(std::min<double>(std::ceil(quota / period), limits::threads));
}

std::optional<std::uint64_t> memory_in(const std::filesystem::path& group) {
  std::uint64_t bytes = 0;
  const bool is_limited = std::ifstream(group / "memory.max") >> bytes ||
                          std::ifstream(group / "memory.limit_in_bytes") >> bytes;
  return is_limited ? std::optional(bytes) : std::nullopt;
}

template <typename Number>
std::optional<Number> tightest(const std::filesystem::path& root, const std::string& controller,
                               std::optional<Number> (*limit_in)(const std::filesystem::path&)) {
  std::optional<Number> least;
  std::ifstream groups(root / "proc/self/cgroup");
  // Each line is ID:CONTROLLERS:PATH, and version 2 names no controllers.
  for (std::string id, controllers, path; std::getline(groups, id, ':') &&
                                          std::getline(groups, controllers, ':') &&
                                          std::getline(groups, path);) {
    if (!controllers.empty() && std::ranges::count(split(controllers, ','), controller) == 0)
      continue;
    for (auto group = std::filesystem::path(path).relative_path();; group = group.parent_path()) {
      if (const std::optional<Number> limit =
              limit_in(root / "sys/fs/cgroup" / controllers / group))
        least = std::min(*limit, least.value_or(*limit));
      if (group.empty()) break;
    }
  }
  return least;
}

}  // namespace

std::optional<int> cgroup_cores(const std::filesystem::path& root) {
  return tightest(root, "cpu", quota_in);
}

std::optional<std::uint64_t> cgroup_memory_bytes(const std::filesystem::path& root) {
  return tightest(root, "memory", memory_in);
}

int allowed_cores() {
  cpu_set_t mask;
  const int cores = sched_getaffinity(0, sizeof mask, &mask) == 0
                        ? CPU_COUNT(&mask)
                        : static_cast<int>(std::thread::hardware_concurrency());
  return std::clamp(cores, 1, cgroup_cores("/").value_or(limits::threads));
}

std::uint64_t physical_memory_bytes() {
  return sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
}

std::uint64_t resident_bytes() {
  std::uint64_t mapped = 0;
  std::uint64_t resident = 0;
  std::uint64_t of_files = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident >> of_files;
  return (resident - of_files) * sysconf(_SC_PAGESIZE);
}

}  // namespace burin
