#pragma once

#include <filesystem>

#include "base/error.hpp"
#include "renderer/scene/mesh.hpp"

namespace burin::formats {

/// All triangles of a model file as one mesh, with node transforms applied and v = 0 at the bottom.
/// Throws an Error that names the file if it is damaged or has no triangles.
scene::Mesh read_mesh(const std::filesystem::path& path, Warnings& warnings);

}  // namespace burin::formats
