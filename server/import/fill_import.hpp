#pragma once

#include "renderer/scene/scene.hpp"
#include "server/import/loose_files.hpp"

namespace burin::imports {

/// A fill of a material's images. Each that is not used gets a warning.
scene::FillLayer read_material_folder(const std::filesystem::path& folder, LooseFiles files,
                                      Warnings& warnings);

}  // namespace burin::imports
