// The readers of models. Each throws an Error without the file's name. `folder` has the files that
// the model names.
#pragma once

#include "renderer/formats/source_model.hpp"

namespace burin::formats {

/// Returns false, with nothing read, for glTF 1.
bool read_gltf(std::string_view bytes, const Folder& folder, SourceModel& source);
void read_stl(std::string_view bytes, SourceModel& source);
/// The items of its build, with their colours and textures. Components may lie in other parts of
/// the package.
void read_3mf(std::string_view bytes, SourceModel& source);
/// All other formats.
void read_with_assimp(const std::filesystem::path& path, std::string bytes, const Folder& folder,
                      SourceModel& source);
bool is_assimp_extension(const std::string& extension);

}  // namespace burin::formats
