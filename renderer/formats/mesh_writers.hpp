// The mesh formats that Burin writes. A new one needs its writer and a row here; the command line,
// the HTTP route, the OpenAPI file and the editor's dialog all follow from that.
#pragma once

#include <span>

#include "renderer/scene/scene.hpp"

namespace burin::formats {

/// The triangles to write for an object, which gives them their name and material.
struct MeshPart {
  const scene::Object* object;
  scene::Mesh mesh;
  /// Only a base mesh that stands in for the displaced one has this. It then gets all maps, with
  /// its relief as a normal map, and its UVs span all UDIM tiles from 0 to 1.
  const scene::HeightMap* occlusion = nullptr;
};

struct MeshFormat {
  std::string_view extension;  ///< In lower case, without its dot.
  std::string_view label;
  std::string (*write)(std::span<const MeshPart>);  ///< Gives the file's bytes, or throws an Error.
};

std::string write_obj(std::span<const MeshPart> parts);
std::string write_ply(std::span<const MeshPart> parts);
std::string write_stl(std::span<const MeshPart> parts);
std::string write_glb(std::span<const MeshPart> parts);

inline constexpr auto mesh_formats = std::to_array<MeshFormat>({
    {"obj", "OBJ", write_obj},
    {"ply", "PLY", write_ply},
    {"stl", "STL", write_stl},
    {"glb", "GLB", write_glb},
});

}  // namespace burin::formats
