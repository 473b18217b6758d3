#include "renderer/tessellation/streamed_mesh.hpp"

#include <glm/gtx/hash.hpp>
#include <unordered_map>

namespace burin::tessellation {

void StreamedMesh::for_each_shared_vertex(
    const std::function<void(const scene::Vertex&, bool)>& visit) const {
  for (std::uint32_t i = 0, positions = 0; i < shared.size(); ++i) {
    visit(shared[i], position_numbers[i] == positions);
    positions = std::max(positions, position_numbers[i] + 1);
  }
}

void StreamedMesh::for_each_vertex(
    const std::function<void(const scene::Vertex&, bool)>& visit) const {
  for_each_shared_vertex(visit);
  if (vertex_count == shared.size()) return;
  for_each_chunk([&](const Chunk& chunk) {
    for (const scene::Vertex& own : chunk.vertices) visit(own, true);
  });
}

void StreamedMesh::number_positions(const std::vector<std::uint32_t>& keys) {
  constexpr std::uint32_t none = ~0U;
  std::vector<std::uint32_t> numbers(std::ranges::max(keys) + 1, none);
  position_numbers.reserve(keys.size());
  for (const std::uint32_t key : keys) {
    if (numbers[key] == none) numbers[key] = shared_positions++;
    position_numbers.push_back(numbers[key]);
  }
}

StreamedMesh stream_of(const scene::Mesh& mesh) {
  StreamedMesh result{.triangle_count = mesh.triangles.size(), .origin = mesh.origin};
  std::unordered_map<glm::vec3, std::uint32_t> places;
  std::unordered_map<glm::mat3, std::uint32_t> numbers;
  std::vector<std::uint32_t> keys;
  std::vector<Chunk> chunks;
  for (std::size_t index = 0; index < mesh.triangles.size(); ++index) {
    const int slot = mesh.slots.empty() ? 0 : mesh.slots[index];
    if (chunks.empty() || chunks.back().slot != slot) chunks.push_back({.slot = slot});
    glm::uvec3& triangle = chunks.back().triangles.emplace_back();
    for (int i = 0; i < 3; ++i) {
      const scene::Vertex& vertex = mesh.vertices[mesh.triangles[index][i]];
      const auto [entry, is_new] = numbers.try_emplace(
          glm::mat3(vertex.position, vertex.normal, glm::vec3(vertex.uv, 0)), numbers.size());
      triangle[i] = entry->second;
      if (!is_new) continue;
      result.shared.push_back(vertex);
      result.bounds.add(vertex.position);
      keys.push_back(places.try_emplace(vertex.position, places.size()).first->second);
    }
  }
  result.number_positions(keys);
  result.vertex_count = result.shared.size();
  result.for_each_chunk = [all = std::move(chunks)](const auto& visit) {
    for (const Chunk& chunk : all) visit(chunk);
  };
  return result;
}

}  // namespace burin::tessellation
