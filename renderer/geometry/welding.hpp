#pragma once

#include <span>

#include "renderer/scene/mesh.hpp"

namespace burin::geometry {

/// Fills `positions` with the distinct places of the vertices that `corners` use, and returns each
/// such vertex's index in it.
std::vector<std::uint32_t> weld(std::span<const scene::Vertex> vertices,
                                std::span<const std::uint32_t> corners,
                                std::vector<glm::vec3>& positions);

inline std::span<const std::uint32_t> corners_of(const scene::Mesh& mesh) {
  return {reinterpret_cast<const std::uint32_t*>(mesh.triangles.data()), 3 * mesh.triangles.size()};
}

/// The same number for an edge, whichever way it runs.
inline std::uint64_t edge_key(std::uint32_t a, std::uint32_t b) {
  return std::uint64_t{std::min(a, b)} << 32U | std::max(a, b);
}

}  // namespace burin::geometry
