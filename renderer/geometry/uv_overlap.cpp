#include "renderer/geometry/uv_overlap.hpp"

#include "renderer/geometry/texel_frame.hpp"

namespace burin::geometry {

double overlapping_share(std::span<const Footprint> triangles, glm::ivec2 size) {
  scene::Image<std::uint8_t> counts(size.x, size.y);
  double covered = 0;
  double shared = 0;
  // So much work as this can only come from triangles that lie on each other many times over.
  auto work_left = static_cast<double>(64 * (counts.pixels.size() + triangles.size()));
  for (const Footprint& triangle : triangles) {
    const std::optional<TexelFrame> frame = texel_frame(triangle);
    if (!frame) continue;
    if (!std::ranges::all_of(triangle,
                             [](glm::vec2 at) { return std::abs(at.x) + std::abs(at.y) < 1e7F; }))
      return 1;
    const Rect bounds = texel_bounds(triangle, 0);
    const glm::vec2 a = triangle[1] - triangle[0];
    const glm::vec2 b = triangle[2] - triangle[0];
    work_left -= 0.1 * bounds.height + std::abs(a.x * b.y - a.y * b.x) / 2;
    if (work_left < 0) return 1;
    for_each_row(triangle, 0, bounds, [&](int y, int begin, int end) {
      for (int x = begin; x < end; ++x) {
        const glm::vec3 weights = frame->weights(glm::vec2(x, y));
        if (std::min({weights.x, weights.y, weights.z}) < 1e-3F) continue;
        std::uint8_t& count = counts.at(scene::wrap(x, size.x), scene::wrap(y, size.y));
        if (count < 2) ++(count++ == 0 ? covered : shared);
      }
    });
  }
  return covered > 0 ? shared / covered : 0;
}

bool has_overlapping_uvs(const scene::Mesh& mesh, glm::ivec2 udims) {
  constexpr float side = 512;
  std::vector<Footprint> triangles;
  triangles.reserve(mesh.triangles.size());
  for (const glm::uvec3& corners : mesh.triangles) {
    const auto texel = [&](int i) {
      return mesh.map_uv(corners[i]) / glm::vec2(udims) * side - 0.5F;
    };
    triangles.push_back({texel(0), texel(1), texel(2)});
  }
  return overlapping_share(triangles, glm::ivec2(side)) > 0.01;
}

std::string overlap_warning(std::string_view object) {
  return fmt::format(
      "{} has mirrored, repeating or overlapping UVs, so a stroke may show in several places; "
      "making new UVs mends that",
      object);
}

}  // namespace burin::geometry
