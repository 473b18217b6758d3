#pragma once

#include <filesystem>

#include "renderer/scene/scene.hpp"

namespace burin::imports {

/// A fill of a material's images, which may come in ZIP files. Their names say what they are, and
/// each that is not used gets a warning.
scene::FillLayer read_material_folder(const std::filesystem::path& folder, Warnings& warnings);

}  // namespace burin::imports
