#pragma once

#include "renderer/formats/mesh_file.hpp"

namespace burin::formats {

/// Puts the items of a 3MF's build into `model`, with their colours and textures and the file's
/// unit. Components may lie in other parts of the package. Returns how many triangles were left out
/// for their broken corners. `name` is for warnings.
std::size_t read_3mf(std::string_view bytes, const std::string& name, Model& model,
                     Warnings& warnings);

}  // namespace burin::formats
