#include "renderer/formats/mesh_export.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "renderer/geometry/displaced_mesh.hpp"

namespace burin::formats {

std::optional<MeshFormat> mesh_format(std::string_view extension) {
  const auto* found = std::ranges::find(mesh_formats, extension, &MeshFormat::extension);
  return found == mesh_formats.end() ? std::nullopt : std::optional(*found);
}

std::string mesh_extensions() {
  return list_alternatives(
      mesh_formats, [](const MeshFormat& format) { return fmt::format(".{}", format.extension); });
}

std::string export_displaced(std::span<const scene::Object> objects, std::size_t triangles,
                             const MeshFormat& format) {
  const auto displaced = std::ranges::count_if(
      objects, [](const scene::Object& object) { return object.displacement.has_value(); });
  std::vector<MeshPart> parts;
  for (const scene::Object& object : objects) {
    const double share =
        static_cast<double>(triangles) /
        static_cast<double>(std::max<std::size_t>(displaced, 1) * object.mesh->triangles.size());
    const int cuts =
        object.displacement ? std::max(static_cast<int>(std::lround(std::sqrt(share))), 1) : 1;
    parts.push_back({&object, geometry::displaced_mesh(object, cuts)});
  }
  return format.write(parts);
}

std::string export_base(const scene::Object& object, const MeshFormat& format) {
  return format.write(std::array{MeshPart{&object, geometry::base_mesh_of(object)}});
}

std::string export_textured(const scene::Object& object, const scene::HeightMap& occlusion) {
  MeshPart part{&object, geometry::base_mesh_of(object), &occlusion};
  for (scene::Vertex& vertex : part.mesh.vertices)
    vertex.uv /= glm::vec2(object.displacement.value().udims);
  return write_glb({&part, 1});
}

}  // namespace burin::formats
