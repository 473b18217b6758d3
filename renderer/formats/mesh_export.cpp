#include "renderer/formats/mesh_export.hpp"

#include <algorithm>
#include <glm/matrix.hpp>
#include <sstream>

#include "base/text.hpp"
#include "renderer/geometry/displaced_mesh.hpp"

namespace burin::formats {
namespace {

std::string written(const MeshPart& part, const MeshFormat& format) {
  std::ostringstream out;
  format.write({&part, 1}, out);
  return std::move(out).str();
}

}  // namespace

std::optional<MeshFormat> mesh_format(std::string_view extension) {
  const auto* found = std::ranges::find(mesh_formats, extension, &MeshFormat::extension);
  return found == mesh_formats.end() ? std::nullopt : std::optional(*found);
}

std::string mesh_extensions() {
  return list_alternatives(
      mesh_formats, [](const MeshFormat& format) { return fmt::format(".{}", format.extension); });
}

ExportReport export_displaced(std::span<const scene::Object> objects,
                              const tessellation::Goal& goal, const MeshFormat& format,
                              std::ostream& out) {
  const bool turns_back = format.is_for_printing &&
                          std::ranges::count(objects, scene::UpAxis::z, &scene::Object::up) > 0;
  tessellation::Tessellation made = tessellation::tessellate(
      objects, goal,
      glm::transpose(scene::upright(turns_back ? scene::UpAxis::z : scene::UpAxis::y)));
  std::vector<MeshPart> parts;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    parts.push_back({&objects[i], std::move(made.meshes[i])});
    if (format.is_for_printing && objects[i].has_holes(0))
      made.warnings.push_back(fmt::format(
          "the holes that are cut out of {} are not in its triangles", objects[i].name));
  }
  format.write(parts, out);
  return {made.triangles, made.error, std::move(made.warnings)};
}

std::string export_displaced(std::span<const scene::Object> objects, std::size_t triangles,
                             const MeshFormat& format) {
  std::ostringstream out;
  export_displaced(objects, {.triangles = triangles}, format, out);
  return std::move(out).str();
}

std::string export_base(const scene::Object& object, const MeshFormat& format) {
  return written({&object, tessellation::stream_of(geometry::base_mesh_of(object))}, format);
}

std::string export_textured(const scene::Object& object, const scene::HeightMap& occlusion) {
  scene::Mesh mesh = geometry::base_mesh_of(object);
  for (scene::Vertex& vertex : mesh.vertices)
    vertex.uv /= glm::vec2(object.displacement.value().udims);
  return written({&object, tessellation::stream_of(mesh), &occlusion}, mesh_format("glb").value());
}

}  // namespace burin::formats
