#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace burin {

/// SHA-256, as 32 bytes.
std::string digest(std::string_view bytes);

std::string to_hex(std::string_view bytes);

/// 128 random bits, in hexadecimal.
std::string random_token();

/// The SHA-256 of a file; empty if it cannot be read.
std::string file_digest(const std::filesystem::path& path);

}  // namespace burin
