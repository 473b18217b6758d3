// The mesh formats that Burin writes. A new one needs its writer and a row here; the command line,
// the HTTP route, the OpenAPI file and the editor's dialog all follow from that.
#pragma once

#include <iosfwd>
#include <span>

#include "renderer/scene/scene.hpp"
#include "renderer/tessellation/streamed_mesh.hpp"

namespace burin::formats {

/// The triangles to write for an object, which gives them their name and material.
struct MeshPart {
  const scene::Object* object;
  tessellation::StreamedMesh mesh;
  /// Only a base mesh that stands in for the displaced one has this. It then gets all maps, with
  /// its relief as a normal map, and its UVs span all UDIM tiles from 0 to 1.
  const scene::HeightMap* occlusion = nullptr;
};

struct MeshFormat {
  std::string_view extension;  ///< In lower case, without its dot.
  std::string_view label;
  /// Writes as it goes, or throws an Error. The caller checks the stream.
  void (*write)(std::span<const MeshPart>, std::ostream&);
  bool is_for_printing = false;  ///< Then an object whose mesh has Z up is turned back.
};

void write_obj(std::span<const MeshPart> parts, std::ostream& out);
void write_ply(std::span<const MeshPart> parts, std::ostream& out);
void write_stl(std::span<const MeshPart> parts, std::ostream& out);
void write_glb(std::span<const MeshPart> parts, std::ostream& out);
void write_3mf(std::span<const MeshPart> parts, std::ostream& out);

inline constexpr auto mesh_formats = std::to_array<MeshFormat>({
    {"obj", "OBJ", write_obj},
    {"ply", "PLY", write_ply},
    {"stl", "STL", write_stl, true},
    {"glb", "GLB", write_glb},
    {"3mf", "3MF", write_3mf, true},
});

/// The polygons of an object's cage, in its own space.
std::string write_cage_obj(const scene::Object& object);

}  // namespace burin::formats
