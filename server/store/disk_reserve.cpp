#include "server/store/disk_reserve.hpp"

#include <fcntl.h>

#include "base/descriptor.hpp"
#include "base/limits.hpp"
#include "server/store/errors.hpp"

namespace burin::store {
namespace {

constexpr const char* reserve_name = "reserve";
/// Each failure frees only this much, as whatever filled the disk may take the rest.
constexpr std::uintmax_t released_bytes = 256 * limits::kibibyte;
constexpr int releases_per_write = 4;

}  // namespace

DiskSpace disk_space(const std::filesystem::path& folder) {
  std::error_code error;
  const std::filesystem::space_info space = std::filesystem::space(folder, error);
  // Some network file systems tell no size.
  if (error || space.capacity == 0) return {limits::quota_bytes, 0};
  const double share = limits::disk_reserve_share * static_cast<double>(space.capacity);
  return {space.available,
          std::min<std::uint64_t>(limits::disk_reserve_bytes, static_cast<std::uint64_t>(share))};
}

void require_disk_space(const std::filesystem::path& folder, std::uint64_t bytes) {
  const DiskSpace space = disk_space(folder);
  if (space.free_bytes < space.reserve_bytes + bytes)
    throw StorageFailed(
        "the server's disk is nearly full, and its last {} MiB are kept for saving strokes; empty "
        "the bin, or remove jobs or versions",
        space.reserve_bytes / limits::mebibyte);
}

void set_room_aside(const std::filesystem::path& data) {
  const DiskSpace space = disk_space(data);
  const std::uint64_t bytes =
      std::min<std::uint64_t>(limits::revocation_bytes, space.reserve_bytes / 4);
  if (space.free_bytes < 2 * bytes) return;
  const Descriptor file(open((data / reserve_name).c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600));
  if (file) posix_fallocate(file.get(), 0, static_cast<off_t>(bytes));
}

void with_room_set_aside(const std::filesystem::path& data, const std::function<void()>& write) {
  for (int releases = 0;; ++releases) {
    try {
      return write();
    } catch (const StorageFailed&) {
      std::error_code error;
      const std::uintmax_t left = file_size(data / reserve_name, error);
      if (error || left == 0 || releases == releases_per_write) throw;
      resize_file(data / reserve_name, left - std::min(left, released_bytes), error);
    }
  }
}

}  // namespace burin::store
