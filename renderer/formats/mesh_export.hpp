#pragma once

#include <optional>

#include "renderer/formats/mesh_writers.hpp"

namespace burin::formats {

inline constexpr std::size_t default_triangles = 1'000'000;

/// By an extension in lower case, without its dot.
std::optional<MeshFormat> mesh_format(std::string_view extension);
/// ".obj, .ply or ...", for messages.
std::string mesh_extensions();

/// The objects' displaced surfaces in world space, with about this many triangles among those that
/// are displaced and never fewer than their base meshes have. A GLB has their materials too.
std::string export_displaced(std::span<const scene::Object> objects, std::size_t triangles,
                             const MeshFormat& format);

/// The base mesh in its own space, with the UVs of the height map.
std::string export_base(const scene::Object& object, const MeshFormat& format);

/// The base mesh of a displaced object as a GLB with all its maps. `occlusion` is 0 in the open.
std::string export_textured(const scene::Object& object, const scene::HeightMap& occlusion);

}  // namespace burin::formats
