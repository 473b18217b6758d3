// What this process may use of the machine.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace burin {

/// The cores in the process's affinity mask, or fewer if a cgroup limits its time.
int allowed_cores();

/// The tightest quota of the process's cgroups and those above them, in cores, rounded up. It reads
/// proc/self/cgroup and sys/fs/cgroup under `root`, in either version of cgroups.
std::optional<int> cgroup_cores(const std::filesystem::path& root);

/// The same for memory.
std::optional<std::uint64_t> cgroup_memory_bytes(const std::filesystem::path& root);

std::uint64_t physical_memory_bytes();
/// What the process holds of it, apart from files.
std::uint64_t resident_bytes();

}  // namespace burin
