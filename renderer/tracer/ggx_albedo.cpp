#include "renderer/tracer/ggx_albedo.hpp"

#include <glm/glm.hpp>
#include <numbers>

#include "shaders/layout.h"

namespace burin::tracer {

scene::FloatImage ggx_albedo_table() {
  constexpr int side = layout::ALBEDO_TABLE_SIDE;
  constexpr int samples = 256;
  // A Fibonacci spiral: turns around the cap, and even steps down it.
  std::vector<glm::vec3> spiral;
  for (int i = 0; i < samples; ++i) {
    const double angle = 2 * std::numbers::pi * i / std::numbers::phi;
    spiral.emplace_back(std::cos(angle), std::sin(angle), (i + 0.5) / samples);
  }

  scene::FloatImage table(side, side);
  for (int entry = 0; entry < side * side; ++entry) {
    const glm::vec2 at = glm::vec2(entry % side, entry / side) / (side - 1.0F);
    const float cosine = std::max(at.x * at.x, 1e-3F);
    const float alpha = std::max(at.y * at.y, 1e-4F);
    const auto smith = [&](float c) { return std::sqrt(glm::mix(alpha * alpha, 1.0F, c * c)); };
    const glm::vec3 wo(std::sqrt(1 - cosine * cosine), 0, cosine);
    const glm::vec3 stretch(alpha, alpha, 1);
    const glm::vec3 view = glm::normalize(wo * stretch);

    // Sample visible normals as bsdf.glsl does; each then weighs G2 / G1.
    for (const glm::vec3& point : spiral) {
      const float z = 1 - point.z * (1 + view.z);
      const glm::vec3 h =
          glm::normalize((glm::vec3(std::sqrt(1 - z * z) * glm::vec2(point), z) + view) * stretch);
      const glm::vec3 wi = glm::reflect(-wo, h);
      if (wi.z <= 0) continue;
      const float weight = wi.z * (wo.z + smith(wo.z)) / (wi.z * smith(wo.z) + wo.z * smith(wi.z));
      const float rim = 1 - glm::dot(wo, h);
      const float grazing = rim * rim * rim * rim * rim;
      table.pixels[entry] += glm::vec4(1 - grazing, grazing, 0, 0) * (weight / samples);
    }
  }
  return table;
}

}  // namespace burin::tracer
