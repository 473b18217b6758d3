// Turns a folder of uploaded files into a document. The server runs this in a child process.
#pragma once

#include <array>
#include <filesystem>

#include "server/sculpt/document.hpp"

namespace burin::imports {

/// A scene, or else one image. An image comes in a document too: as a map of its one object, as its
/// environment, or as its one stamp.
enum class ImportKind { scene, displacement, color, roughness, metallic, environment, stamp };
inline constexpr std::array<std::string_view, 7> import_kind_names{
    "scene", "displacement", "color", "roughness", "metallic", "environment", "stamp"};
/// Those from `displacement` to `metallic`, which are an object's maps.
inline const std::vector<std::string_view> map_kind_names(import_kind_names.begin() + 1,
                                                          import_kind_names.begin() + 5);

/// Reads no file outside the folder. `resolution` is for a mesh without a height map. Returns an
/// archive, whose every state has been prepared for tracing once, so that it will open.
std::string import_folder(const std::filesystem::path& folder, ImportKind kind, int resolution);

}  // namespace burin::imports
