#pragma once

#include <filesystem>

#include "base/error.hpp"

namespace burin::imports {

/// Replaces each ZIP in the folder by its files, without their folders. Beside a model, ZIPs give
/// no other model, and a damaged one is a warning and no Error.
void unpack_zips(const std::filesystem::path& folder, Warnings& warnings);

}  // namespace burin::imports
