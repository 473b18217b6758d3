#pragma once

#include <string>
#include <string_view>

namespace burin::store {

/// zstd with a checksum.
std::string compress(std::string_view bytes);
/// Throws an Error if the bytes are damaged or would make more than `at_most`.
std::string decompress(std::string_view packed, std::size_t at_most);

/// The same for an array of four-byte values. Their bytes are first sorted by their place in a
/// value and replaced by differences, which halves the size of a typical map.
std::string pack_array(std::string_view bytes);
std::string unpack_array(std::string_view packed, std::size_t at_most);

}  // namespace burin::store
