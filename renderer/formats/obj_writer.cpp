#include <fmt/format.h>

#include <algorithm>
#include <glm/gtx/hash.hpp>
#include <unordered_map>

#include "renderer/formats/mesh_writers.hpp"

namespace burin::formats {
namespace {

/// Numbers distinct values in the order in which they first come.
template <typename Value>
struct Numbering {
  /// Whether the value is new, and its number.
  std::pair<bool, unsigned> add(const Value& value) {
    const auto [entry, is_new] = numbers.try_emplace(value, numbers.size());
    return {is_new, entry->second};
  }
  std::unordered_map<Value, unsigned> numbers;
};

}  // namespace

/// Written here because assimp has only floats, which lose a far origin. Each position comes once,
/// so that the mesh is closed by its indices too.
std::string write_obj(std::span<const MeshPart> parts) {
  std::string text;
  const auto out = std::back_inserter(text);
  glm::uvec3 first(1);
  for (const auto& [object, mesh, occlusion] : parts) {
    std::string name = object->name;
    std::ranges::replace_if(
        name, [](unsigned char letter) { return letter <= ' ' || letter == '\\' || letter == '#'; },
        '_');
    fmt::format_to(out, "o {}\n", name);
    Numbering<glm::vec3> positions;
    Numbering<glm::vec2> uvs;
    Numbering<glm::vec3> normals;
    std::vector<glm::uvec3> corners;
    for (const scene::Vertex& vertex : mesh.vertices) {
      // Rounded, so that neighbouring faces agree and make no seam.
      const glm::vec2 uv = glm::round(glm::dvec2(vertex.uv) * 1e7) / 1e7;
      const auto [new_position, position_number] = positions.add(vertex.position);
      const auto [new_uv, uv_number] = uvs.add(uv);
      const auto [new_normal, normal_number] = normals.add(vertex.normal);
      const glm::dvec3 far = glm::dvec3(vertex.position) + mesh.origin;
      if (new_position && mesh.origin == glm::dvec3(0))
        fmt::format_to(out, "v {} {} {}\n", vertex.position.x, vertex.position.y,
                       vertex.position.z);
      if (new_position && mesh.origin != glm::dvec3(0))
        fmt::format_to(out, "v {} {} {}\n", far.x, far.y, far.z);
      if (new_uv) fmt::format_to(out, "vt {} {}\n", uv.x, uv.y);
      if (new_normal)
        fmt::format_to(out, "vn {} {} {}\n", vertex.normal.x, vertex.normal.y, vertex.normal.z);
      corners.push_back(first + glm::uvec3(position_number, uv_number, normal_number));
    }
    for (const glm::uvec3& triangle : mesh.triangles) {
      text += 'f';
      for (int i = 0; i < 3; ++i)
        fmt::format_to(out, " {}/{}/{}", corners[triangle[i]].x, corners[triangle[i]].y,
                       corners[triangle[i]].z);
      text += '\n';
    }
    first += glm::uvec3(positions.numbers.size(), uvs.numbers.size(), normals.numbers.size());
  }
  return text;
}

}  // namespace burin::formats
