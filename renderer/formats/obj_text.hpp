#pragma once

#include <glm/vec3.hpp>
#include <string>
#include <string_view>

#include "base/error.hpp"
#include "renderer/formats/folder.hpp"

namespace burin::formats {

struct ObjText {
  std::string text;
  glm::dvec3 origin;  ///< Taken out of its positions, as in scene::Mesh.
};

/// Rewrites OBJ text in the one form that assimp reads reliably: geometry and material statements
/// alone, each on one line with single spaces. Throws an Error with the line number for a malformed
/// statement, and for a file that stops in the middle of one, which assimp would load in part
/// without a word. `name` is for warnings, and `folder` to look for the material library.
ObjText normalise_obj(std::string_view original, const std::string& name, const Folder& folder,
                      Warnings& warnings);

}  // namespace burin::formats
