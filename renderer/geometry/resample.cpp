#include "renderer/geometry/resample.hpp"

#include <glm/glm.hpp>
#include <glm/gtx/component_wise.hpp>

#include "renderer/geometry/bake.hpp"

namespace burin::geometry {

scene::HeightMap resized(const scene::HeightMap& map, glm::ivec2 size) {
  if (size == map.size()) return map;
  const glm::vec2 step = glm::vec2(map.size()) / glm::vec2(size);
  const glm::ivec2 taps = glm::ceil(step);
  return {size.x, size.y, [&](int x, int y) {
            double sum = 0;
            for (int i = 0; i < taps.x * taps.y; ++i)
              sum += map.sample(
                  (glm::vec2(x, y) + (glm::vec2(i % taps.x, i / taps.x) + 0.5F) / glm::vec2(taps)) *
                      step -
                  0.5F);
            return static_cast<float>(sum / (taps.x * taps.y));
          }};
}

Relayout::Relayout(const scene::Mesh& from, glm::ivec2 udims, const scene::Mesh& to,
                   glm::ivec2 size)
    : size_(size), sources_(static_cast<std::size_t>(size.x) * size.y, glm::vec2(NAN)) {
  // A mesh with the old UVs in place of the material's.
  scene::Mesh both = to;
  for (std::size_t corner = 0; corner < 3 * to.triangles.size(); ++corner) {
    const glm::uvec3 triangle = to.triangles[corner / 3];
    const int i = static_cast<int>(corner % 3);
    if (triangle.x != triangle.y)
      both.vertices[triangle[i]].uv = from.map_uv(from.triangles[corner / 3][i]) / glm::vec2(udims);
  }
  for_each_texel(condition(both), size,
                 [&](int x, int y, const Face& face, glm::vec3 weights, bool is_padding) {
                   // Beyond the face may lie another of the old islands.
                   if (is_padding)
                     weights = glm::max(weights, 0.0F) / glm::compAdd(glm::max(weights, 0.0F));
                   sources_[static_cast<std::size_t>(y) * size.x + x] =
                       interpolate(face.material_uvs, weights);
                 });
}

scene::HeightMap Relayout::carry(const scene::HeightMap& map, float zero) const {
  return {size_.x, size_.y, [&](int x, int y) {
            const glm::vec2 uv = sources_[static_cast<std::size_t>(y) * size_.x + x];
            return std::isnan(uv.x) ? zero : map.sample_uv(uv);
          }};
}

}  // namespace burin::geometry
