#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "base/error.hpp"

namespace burin::formats {

/// Rewrites OBJ text in the one form that assimp reads reliably: geometry statements alone, each on
/// one line with single spaces. Throws an Error with the line number for a malformed statement, and
/// for a file that stops in the middle of one, which assimp would load in part without a word.
/// `path` serves to look for the material library.
std::string normalise_obj(std::string_view original, const std::filesystem::path& path,
                          Warnings& warnings);

}  // namespace burin::formats
