#pragma once

#include <optional>

#include "renderer/formats/mesh_writers.hpp"
#include "renderer/tessellation/tessellate.hpp"

namespace burin::formats {

using tessellation::default_triangles;

/// By an extension in lower case, without its dot.
std::optional<MeshFormat> mesh_format(std::string_view extension);
/// ".obj, .ply or ...", for messages.
std::string mesh_extensions();

/// As in tessellation::Tessellation.
struct ExportReport {
  std::size_t triangles;
  double error;
  Warnings warnings;
};

/// Writes the objects' displaced surfaces in world space. A GLB has their materials too, and a 3MF
/// their colours.
ExportReport export_displaced(std::span<const scene::Object> objects,
                              const tessellation::Goal& goal, const MeshFormat& format,
                              std::ostream& out);
/// The same in memory, with at most this many triangles.
std::string export_displaced(std::span<const scene::Object> objects, std::size_t triangles,
                             const MeshFormat& format);

/// The base mesh in its own space, with the UVs of the height map.
std::string export_base(const scene::Object& object, const MeshFormat& format);

/// The base mesh of a displaced object as a GLB with all its maps. `occlusion` is 0 in the open.
std::string export_textured(const scene::Object& object, const scene::HeightMap& occlusion);

}  // namespace burin::formats
