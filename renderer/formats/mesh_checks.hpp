// What assimp does not check, or checks only after it has allocated what a header promises.
#pragma once

#include <string_view>

namespace burin::formats {

/// Throws an Error unless a PLY file holds all that its header promises. assimp hangs in a cut-off
/// header, and makes up the elements that are missing.
void check_ply(std::string_view bytes);

/// Each throws an Error if the header promises more than a mesh may have.
void check_gltf(std::string_view bytes);
void check_stl(std::string_view bytes);

}  // namespace burin::formats
