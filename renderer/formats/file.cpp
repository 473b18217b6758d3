#include "renderer/formats/file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <boost/locale/encoding_utf.hpp>
#include <cerrno>
#include <fstream>
#include <random>
#include <system_error>

#include "base/descriptor.hpp"
#include "base/error.hpp"
#include "base/limits.hpp"

namespace burin::formats {

namespace fs = std::filesystem;

std::string read_file(const fs::path& path, std::size_t max_bytes) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(path, error);
  if (error) throw Error("{}: cannot read: {}", path.string(), error.message());
  if (size == 0) throw Error("{}: the file is empty", path.string());
  if (size > max_bytes) {
    throw Error("{}: the file has {} MiB; the limit is {} MiB", path.string(),
                size / limits::mebibyte, max_bytes / limits::mebibyte);
  }
  std::string bytes(size, '\0');
  std::ifstream file(path, std::ios::binary);
  if (!file.read(bytes.data(), static_cast<std::streamsize>(size))) {
    throw Error("{}: cannot read: {}", path.string(), system_message());
  }
  return bytes;
}

void write_file(const fs::path& path, std::string_view bytes, Sync sync) {
  write_file(
      path, [&](std::ostream& out) { out.write(bytes.data(), std::ssize(bytes)); }, sync);
}

void write_file(const fs::path& path, const std::function<void(std::ostream&)>& write, Sync sync) {
  // Renaming over a link, a pipe or a device such as /dev/stdout would replace it.
  std::error_code ignored;
  const fs::file_status status = fs::symlink_status(path, ignored);
  const bool in_place = fs::exists(status) && !fs::is_regular_file(status);
  const fs::path draft =
      in_place ? path : fs::path(fmt::format("{}.{:x}~", path.string(), std::random_device()()));

  std::ofstream file(draft, std::ios::binary);
  try {
    if (file) write(file);
  } catch (...) {
    if (!in_place) fs::remove(draft, ignored);
    throw;
  }
  file.close();
  std::error_code error;
  if (!file) error.assign(errno, std::generic_category());
  if (!error && !in_place && sync == Sync::to_disk &&
      fdatasync(Descriptor(open(draft.c_str(), O_WRONLY | O_CLOEXEC)).get()) != 0 &&
      errno != EINVAL)
    error.assign(errno, std::generic_category());
  if (!error && !in_place) fs::rename(draft, path, error);
  if (error) {
    if (!in_place) fs::remove(draft, ignored);
    throw Error("{}: cannot write: {}", path.string(), error.message());
  }
}

std::string decode_text(std::string bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) return bytes.substr(3);
  if (bytes.size() < 2) return bytes;

  // Without a mark, UTF-16 shows as a zero byte beside the first letter.
  const bool little = bytes.starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0);
  const bool big = bytes.starts_with("\xFE\xFF") || (bytes[0] == 0 && bytes[1] != 0);
  if (!little && !big) return bytes;
  std::u16string units;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    const auto first = static_cast<unsigned char>(bytes[i]);
    const auto second = static_cast<unsigned char>(bytes[i + 1]);
    units.push_back(static_cast<char16_t>(little ? second * 256 + first : first * 256 + second));
  }
  if (units.starts_with(u'\uFEFF')) units.erase(0, 1);
  return boost::locale::conv::utf_to_utf<char>(units);
}

std::string extension_of(const fs::path& path) {
  std::string extension = path.extension().string();
  for (char& letter : extension) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  return extension;
}

}  // namespace burin::formats
