#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace burin::formats {

/// The whole file. Throws an Error that names it if it is missing, empty or larger than allowed.
std::string read_file(const std::filesystem::path& path, std::size_t max_bytes);

/// Writes the file so that a reader sees the old content or all of the new.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Text as UTF-8 without a byte-order mark, from UTF-8 or UTF-16 in either byte order.
std::string decode_text(std::string bytes);

/// The extension in lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);

}  // namespace burin::formats
