#pragma once

#include <optional>
#include <span>

#include "renderer/scene/scene.hpp"

namespace burin::formats {

enum class MeshFormat { obj, ply, stl, glb };

inline constexpr std::size_t default_triangles = 1'000'000;

/// By an extension in lower case, without its dot.
std::optional<MeshFormat> mesh_format(std::string_view extension);

/// The objects' displaced surfaces in world space, with about this many triangles among those that
/// are displaced and never fewer than their base meshes have. A GLB has their materials too.
std::string export_displaced(std::span<const scene::Object> objects, std::size_t triangles,
                             MeshFormat format);

/// The base mesh in its own space, with the UVs of the height map.
std::string export_base(const scene::Object& object, MeshFormat format);

}  // namespace burin::formats
