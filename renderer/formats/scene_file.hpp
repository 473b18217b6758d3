#pragma once

#include <filesystem>

#include "renderer/scene/scene.hpp"

namespace burin::formats {

/// Reads a scene file with all that it refers to. A mesh file in its place becomes a scene with
/// that one object, a flat map to sculpt, and default camera and lights. The scene is named after
/// the file's stem.
scene::Scene read_scene(const std::filesystem::path& path);

}  // namespace burin::formats
