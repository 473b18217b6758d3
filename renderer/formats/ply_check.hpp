#pragma once

#include <string_view>

namespace burin::formats {

/// Throws an Error unless a PLY file holds all that its header promises. assimp does not check: it
/// hangs in a cut-off header, and makes up the elements that are missing.
void check_ply(std::string_view bytes);

}  // namespace burin::formats
