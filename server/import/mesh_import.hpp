// The meshes among an upload's files: which to take, what they are like, and baking one.
#pragma once

#include "server/import/import_settings.hpp"
#include "server/import/loose_files.hpp"
#include "server/sculpt/document.hpp"

namespace burin::imports {

/// Throws an Error unless the settings or the files leave just one.
std::string choose_mesh(const LooseFiles& files, const ImportSettings& settings);

/// JSON with each mesh's size and the settings that suit it, and each image's role. docs/http.md
/// has its keys.
std::string inspect_files(const std::filesystem::path& folder, const LooseFiles& files);

/// A project of the chosen mesh, baked. Its warnings say how well, and a layer shows where not.
sculpt::Document import_baked(const std::filesystem::path& folder, const LooseFiles& files,
                              const ImportSettings& settings);

}  // namespace burin::imports
