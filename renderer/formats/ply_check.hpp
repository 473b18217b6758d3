#pragma once

#include "renderer/formats/source_model.hpp"

namespace burin::formats {

/// Throws an Error if a PLY is cut off or promises too much, which assimp would meet with zeros or
/// by taking all memory. Returns the UVs of its faces' corners, if it has them there.
std::vector<glm::vec2> check_ply(std::string_view bytes, SourceModel& source);

/// assimp skips a binary body's first byte if that looks like the end of a line. In such a file,
/// the first element gets another property before its own. The file must have been checked.
void pad_binary_ply(std::string& bytes);

}  // namespace burin::formats
