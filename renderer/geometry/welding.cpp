#include "renderer/geometry/welding.hpp"

#include <glm/gtx/component_wise.hpp>
#include <glm/gtx/hash.hpp>
#include <unordered_map>

#include "renderer/geometry/box.hpp"

namespace burin::geometry {

/// Positions closer than this share of the mesh's size are one, as sin(2 pi) is not quite 0.
constexpr double weld_tolerance = 5e-7;

std::vector<std::uint32_t> weld(std::span<const scene::Vertex> vertices,
                                std::span<const std::uint32_t> corners,
                                std::vector<glm::vec3>& positions) {
  Box bounds;
  for (const std::uint32_t corner : corners) bounds.add(vertices[corner].position);
  const double tolerance = std::max(weld_tolerance * glm::compMax(bounds.size()), 1e-40);
  const auto cell_of = [&](glm::dvec3 point) {
    return glm::ivec3(glm::floor((point - glm::dvec3(bounds.low)) / (61 * tolerance) + 0.37));
  };

  std::unordered_multimap<glm::ivec3, std::uint32_t> grid(corners.size() / 3);
  const auto find_or_add = [&](glm::dvec3 point) {
    const glm::ivec3 first = cell_of(point - tolerance);
    const glm::ivec3 count = cell_of(point + tolerance) - first + 1;
    for (int i = 0; i < count.x * count.y * count.z; ++i) {
      const glm::ivec3 offset(i % count.x, i / count.x % count.y, i / (count.x * count.y));
      for (auto [entry, end] = grid.equal_range(first + offset); entry != end; ++entry) {
        if (glm::distance(glm::dvec3(positions[entry->second]), point) <= tolerance) {
          return entry->second;
        }
      }
    }
    positions.emplace_back(point);
    return grid.emplace(cell_of(point), positions.size() - 1)->second;
  };

  constexpr std::uint32_t unused = ~0U;
  std::vector<std::uint32_t> welded(vertices.size(), unused);
  for (const std::uint32_t corner : corners) {
    if (welded[corner] == unused) welded[corner] = find_or_add(vertices[corner].position);
  }
  return welded;
}

}  // namespace burin::geometry
