#pragma once

#include <string>
#include <string_view>

namespace burin {

/// SHA-256, as 32 bytes.
std::string digest(std::string_view bytes);

std::string to_hex(std::string_view bytes);

/// 128 random bits, in hexadecimal.
std::string random_token();

}  // namespace burin
