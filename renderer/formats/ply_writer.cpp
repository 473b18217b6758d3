#include "renderer/formats/buffered_writer.hpp"
#include "renderer/formats/mesh_writers.hpp"

namespace burin::formats {

void write_ply(std::span<const MeshPart> parts, std::ostream& out) {
  std::size_t vertices = 0;
  std::size_t triangles = 0;
  for (const MeshPart& part : parts) {
    vertices += part.mesh.vertex_count;
    triangles += part.mesh.triangle_count;
  }
  BufferedWriter ply(out);
  ply.text("ply\nformat binary_little_endian 1.0\nelement vertex {}\n", vertices);
  for (const char* name : {"x", "y", "z", "nx", "ny", "nz", "s", "t"})
    ply.text("property float {}\n", name);
  ply.text("element face {}\nproperty list uchar int vertex_index\nend_header\n", triangles);
  for (const MeshPart& part : parts) {
    part.mesh.for_each_vertex([&](const scene::Vertex& vertex, bool /*is_new_position*/) {
      ply.binary(glm::vec3(part.mesh.origin + glm::dvec3(vertex.position)), vertex.normal,
                 vertex.uv);
    });
  }
  for (std::uint32_t first = 0; const MeshPart& part : parts) {
    part.mesh.for_each_chunk([&](const tessellation::Chunk& chunk) {
      for (const glm::uvec3& triangle : chunk.triangles)
        ply.binary(std::uint8_t{3}, triangle + first);
    });
    first += part.mesh.vertex_count;
  }
  ply.flush();
}

}  // namespace burin::formats
