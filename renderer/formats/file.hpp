#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>
#include <string_view>

namespace burin::formats {

/// The whole file. Throws an Error that names it if it is missing, empty or larger than allowed.
std::string read_file(const std::filesystem::path& path, std::size_t max_bytes);

/// Whether a file must be on the disk before it gets its name. That takes a while, and is for files
/// that are trusted after a loss of power for being there.
enum class Sync { no, to_disk };

/// Writes the file so that a reader sees the old content or all of the new.
void write_file(const std::filesystem::path& path, std::string_view bytes, Sync sync = Sync::no);
/// The same for what is too large to be in memory. If `write` throws, no file is left.
void write_file(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write,
                Sync sync = Sync::no);

/// Text as UTF-8 without a byte-order mark, from UTF-8 or UTF-16 in either byte order.
std::string decode_text(std::string bytes);

/// The extension in lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);

}  // namespace burin::formats
