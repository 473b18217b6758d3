#include <algorithm>
#include <glm/gtx/hash.hpp>
#include <sstream>
#include <unordered_map>

#include "renderer/formats/buffered_writer.hpp"
#include "renderer/formats/mesh_writers.hpp"
#include "renderer/geometry/welding.hpp"

namespace burin::formats {
namespace {

void write_obj_name(std::string name, BufferedWriter& obj) {
  std::ranges::replace_if(
      name, [](unsigned char letter) { return letter <= ' ' || letter == '\\' || letter == '#'; },
      '_');
  obj.text("o {}\n", name);
}

/// A far origin needs the digits of a double.
void write_obj_position(glm::vec3 position, glm::dvec3 origin, BufferedWriter& obj) {
  if (origin == glm::dvec3(0)) return obj.text("v {} {} {}\n", position.x, position.y, position.z);
  const glm::dvec3 far = origin + glm::dvec3(position);
  obj.text("v {} {} {}\n", far.x, far.y, far.z);
}

}  // namespace

/// Each position comes once, so that the mesh is closed by its indices too.
void write_obj(std::span<const MeshPart> parts, std::ostream& out) {
  BufferedWriter obj(out);
  std::size_t first_position = 1;
  std::size_t first_vertex = 1;
  for (const MeshPart& part : parts) {
    const tessellation::StreamedMesh& mesh = part.mesh;
    write_obj_name(part.object->name, obj);
    const auto write_vertex = [&](const scene::Vertex& vertex, bool is_new_position) {
      if (is_new_position) write_obj_position(vertex.position, mesh.origin, obj);
      obj.text("vt {} {}\nvn {} {} {}\n", vertex.uv.x, vertex.uv.y, vertex.normal.x,
               vertex.normal.y, vertex.normal.z);
    };
    mesh.for_each_shared_vertex(write_vertex);
    mesh.for_each_chunk([&](const tessellation::Chunk& chunk) {
      for (const scene::Vertex& vertex : chunk.vertices) write_vertex(vertex, true);
      for (const glm::uvec3& triangle : chunk.triangles) {
        const auto position = [&](int i) {
          return first_position + mesh.position_number(triangle[i]);
        };
        obj.text("f {0}/{1}/{1} {2}/{3}/{3} {4}/{5}/{5}\n", position(0), first_vertex + triangle.x,
                 position(1), first_vertex + triangle.y, position(2), first_vertex + triangle.z);
      }
    });
    first_position += mesh.position_count();
    first_vertex += mesh.vertex_count;
  }
  obj.flush();
}

std::string write_cage_obj(const scene::Object& object) {
  const scene::Cage& cage = *object.mesh->cage;
  std::ostringstream out;
  BufferedWriter obj(out);
  write_obj_name(object.name, obj);
  std::vector<glm::vec3> positions;
  const std::vector<std::uint32_t> welded = geometry::weld(cage.vertices, cage.corners, positions);
  for (const glm::vec3 position : positions) write_obj_position(position, object.mesh->origin, obj);
  std::unordered_map<glm::vec2, std::size_t> uvs;
  for (const std::uint32_t corner : cage.corners) {
    const glm::vec2 uv = cage.vertices[corner].uv;
    if (uvs.try_emplace(uv, uvs.size() + 1).second) obj.text("vt {} {}\n", uv.x, uv.y);
  }
  obj.text("s 1");
  for (const std::uint32_t* corner = cage.corners.data(); const std::uint32_t size : cage.sizes) {
    obj.text("\nf");
    for (const std::uint32_t* end = corner + size; corner < end; ++corner)
      obj.text(" {}/{}", welded[*corner] + 1, uvs.at(cage.vertices[*corner].uv));
  }
  obj.text("\n");
  obj.flush();
  return std::move(out).str();
}

}  // namespace burin::formats
