// Turns a folder of uploaded files into a document. The server runs this in a child process.
#pragma once

#include <array>
#include <filesystem>

#include "server/sculpt/document.hpp"

namespace burin::exchange {

/// A scene, or else one image. An image comes in a document too: as a map of its one piece, as its
/// environment, or as its one stamp.
enum class Wanted { scene, displacement, color, roughness, metallic, environment, stamp };
inline constexpr std::array<std::string_view, 7> wanted_names{
    "scene", "displacement", "color", "roughness", "metallic", "environment", "stamp"};

/// Reads no file outside the folder. `resolution` is for a mesh without a height map. Returns an
/// archive, whose every state has been staged once, so that it will open.
std::string import_folder(const std::filesystem::path& folder, Wanted wanted, int resolution);

}  // namespace burin::exchange
