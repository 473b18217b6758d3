#include <glm/geometric.hpp>

#include "renderer/formats/buffered_writer.hpp"
#include "renderer/formats/mesh_writers.hpp"

namespace burin::formats {

void write_stl(std::span<const MeshPart> parts, std::ostream& out) {
  std::uint32_t triangles = 0;
  for (const MeshPart& part : parts) triangles += part.mesh.triangle_count;
  BufferedWriter stl(out);
  stl.binary(std::array<char, 80>{"Burin"}, triangles);
  for (const MeshPart& part : parts) {
    part.mesh.for_each_chunk([&](const tessellation::Chunk& chunk) {
      for (const glm::uvec3& triangle : chunk.triangles) {
        std::array<glm::vec3, 3> corners{};
        for (int i = 0; i < 3; ++i)
          corners[i] = part.mesh.origin + glm::dvec3(part.mesh.vertex(triangle[i], chunk).position);
        const glm::dvec3 area =
            glm::cross(glm::dvec3(corners[1] - corners[0]), glm::dvec3(corners[2] - corners[0]));
        stl.binary(glm::vec3(glm::length(area) > 0 ? glm::normalize(area) : area), corners,
                   std::uint16_t{0});
      }
    });
  }
  stl.flush();
}

}  // namespace burin::formats
