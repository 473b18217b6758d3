// Keeps room on a disk for what must not fail: saves and revocations.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>

namespace burin::store {

struct DiskSpace {
  std::uint64_t free_bytes = 0;
  std::uint64_t reserve_bytes = 0;  ///< The part of the disk that only saves may use.
};
DiskSpace disk_space(const std::filesystem::path& folder);

/// For all else that writes much. Throws StorageFailed if this much more would reach the reserve.
void require_disk_space(const std::filesystem::path& folder, std::uint64_t bytes);

/// Other programs heed no reserve, so a file in the data folder holds a little room. This makes
/// that file, if the disk can spare it.
void set_room_aside(const std::filesystem::path& data);
/// Does a small write, and gives it some of that room if it fails.
void with_room_set_aside(const std::filesystem::path& data, const std::function<void()>& write);

}  // namespace burin::store
