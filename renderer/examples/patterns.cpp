#include "renderer/examples/patterns.hpp"

#include <glm/glm.hpp>
#include <numbers>

#include "base/noise.hpp"

namespace burin::examples {

using glm::mix;
using glm::smoothstep;
using glm::vec2;
using glm::vec3;

float boulder_radius(vec3 direction) {
  // A soft intersection of half-spaces, as if slabs had broken off.
  constexpr float sharpness = 26;
  float sum = std::exp(-sharpness * 1.15F);
  for (int i = 0; i < 22; ++i) {
    const vec3 random = noise::random3({i, 3, 8});
    const float y = 1 - (static_cast<float>(i) + random.x) / 11;
    const float angle = 2.4F * static_cast<float>(i) + random.y;
    const vec3 normal =
        std::sqrt(1 - y * y) * vec3(std::cos(angle), 0, std::sin(angle)) + vec3(0, y, 0);
    sum += std::exp(-sharpness * (0.78F + 0.22F * random.z) /
                    std::max(glm::dot(direction, normal), 0.1F));
  }
  return -std::log(sum) / sharpness;
}

Texel rock(vec3 point) {
  const float broad = noise::fractal(2.1F * point, 4);
  const float grain = noise::fractal(22.0F * point, 4, 0.62F);
  // Blocks are flattened along tilted strata; each is a small plane of its own.
  const vec3 strata =
      vec3(point.x, 1.9F * point.y + 0.55F * point.x, point.z) + 0.16F * broad + 0.008F * grain;
  const noise::Cell block = noise::voronoi(2.3F * strata);
  const noise::Cell chip = noise::voronoi(8.5F * strata + 3.0F * block.random);
  const float block_face = smoothstep(0.0F, 0.13F, block.border);
  const float chip_face = smoothstep(0.0F, 0.3F, chip.border);
  const float relief =
      block_face *
          (0.42F + 0.4F * block.random.x + 0.75F * glm::dot(block.offset, block.random - 0.5F) +
           chip_face * (0.1F * chip.random.y + 0.22F * glm::dot(chip.offset, chip.random - 0.5F))) +
      0.25F * broad + 0.045F * grain;

  vec3 color = mix(vec3(0.27F, 0.26F, 0.26F), vec3(0.46F, 0.34F, 0.23F),
                   smoothstep(-0.3F, 0.7F, broad + block.random.z - 0.4F));
  color *=
      (0.85F + 0.3F * chip.random.x * chip_face + 0.35F * grain) * mix(0.45F, 1.0F, block_face);
  const float moss = smoothstep(
      0.62F, 0.82F,
      point.y + 0.5F * broad + 0.22F * grain + 0.3F * (1 - block_face) - 0.25F * block.random.y);
  color =
      mix(color, mix(vec3(0.07F, 0.12F, 0.015F), vec3(0.22F, 0.26F, 0.04F), 0.5F + grain), moss);
  return {0.45F + 0.1F * (relief + moss * (0.06F + 0.06F * grain)), color};
}

Texel dressed_rock(vec3 point, vec3 face) {
  const Texel rough = rock(point);
  const float broad = noise::fractal(3.0F * point, 3);
  const float grain = noise::fractal(40.0F * point, 3, 0.7F);
  const float smooth =
      smoothstep(0.85F, 0.885F, glm::dot(point, glm::normalize(face)) + 0.05F * broad);
  return {mix(rough.height, 0.5F + 0.0012F * grain, smooth),
          mix(rough.color, vec3(0.4F, 0.34F, 0.28F) * (1 + 0.2F * broad + 0.15F * grain), smooth)};
}

Texel cobbles(vec3 point, float frequency, vec3 color) {
  const noise::Cell cell = noise::voronoi(frequency * point);
  const float inside = std::min(2.2F * cell.border, 1.0F);
  const float dome = inside * (2 - inside);
  const float grain = noise::fractal(8 * frequency * point, 2);
  return {
      0.3F + dome * (0.4F + 0.25F * cell.random.x) + 0.02F * grain,
      color * mix(0.25F, 0.7F + 0.5F * cell.random.y + 0.2F * grain, smoothstep(0.1F, 0.5F, dome))};
}

Texel hammered(vec3 point, float frequency, vec3 color) {
  const noise::Cell cell = noise::voronoi(frequency * point);
  return {0.3F + 0.6F * glm::dot(cell.offset, cell.offset), color};
}

Texel ripples(vec3 point, float frequency, vec3 color) {
  return {0.5F + 0.45F * std::sin(frequency * (point.y + 0.35F * noise::fractal(1.4F * point, 2))),
          color};
}

Texel coral(vec3 point) {
  const float ridge = 0.5F + 0.5F * std::cos(34 * noise::fractal(2.6F * point, 2, 0.35F));
  return {0.25F + 0.6F * ridge, mix(vec3(0.3F, 0.04F, 0.04F), vec3(0.85F, 0.42F, 0.3F), ridge)};
}

Texel chainmail(vec2 at) {
  constexpr float ring = 0.41F;
  constexpr float wire = 0.075F;
  // Rings lie at the corners and the centre of the square. The two sets tilt opposite ways, so that
  // each passes over and then under its neighbours.
  Texel texel{0.5F, vec3(0.72F, 0.72F, 0.75F), 0};
  float best = -1e9F;
  for (const float set : {0.0F, 0.5F}) {
    const vec2 offset = glm::fract(at + set) - 0.5F;
    const float across = (glm::length(offset) - ring) / wire;
    const float height = 0.4F + (set > 0 ? 0.75F : -0.75F) * offset.y +
                         0.22F * std::sqrt(std::max(1 - across * across, 0.0F));
    // Off the wires the nearest ring gives the height, so that rims do not slope away.
    const float claim = std::abs(across) < 1 ? height : -std::abs(across);
    if (claim > best) {
      best = claim;
      texel.height = height;
      texel.alpha = glm::clamp(0.5F + 3 * (1 - std::abs(across)), 0.0F, 1.0F);
    }
  }
  return texel;
}

Texel scales(vec2 at, vec3 color) {
  // Each row of discs lies on the row before it.
  Texel texel{0.2F, 0.2F * color};
  for (int step = 2; step >= -1; --step) {
    const float row = std::floor(2 * at.y) + static_cast<float>(step);
    const vec2 offset(glm::fract(at.x + 0.5F * row) - 0.5F, at.y - 0.5F * row);
    const float rim = glm::length(offset) / 0.6F;
    if (rim >= 1) continue;
    const Texel disc{0.5F + 0.55F * offset.y + 0.15F * (1 - rim * rim),
                     color * (0.5F + 0.9F * std::max(offset.y, 0.0F))};
    const float cover = smoothstep(1.0F, 0.9F, rim);
    texel = {mix(texel.height, disc.height, cover), mix(texel.color, disc.color, cover)};
  }
  return texel;
}

Texel rope(vec2 at, vec3 color) {
  const float strand = std::abs(std::sin(std::numbers::pi_v<float> * (at.x + at.y)));
  const float fibre = std::abs(std::sin(std::numbers::pi_v<float> * (7 * at.y - 4 * at.x)));
  return {0.15F + 0.7F * strand + 0.08F * fibre, color * (0.35F + 0.5F * strand + 0.15F * fibre)};
}

Texel fur(vec2 at, glm::ivec2 period) {
  const glm::ivec2 cell = at;
  const vec3 random = noise::random3({cell % period, 5});
  const float hair =
      std::max(1 - glm::distance(glm::fract(at), 0.3F + 0.4F * vec2(random)) / 0.3F, 0.0F);
  const float height = std::sqrt(hair) * (0.5F + 0.5F * random.z);
  return {0.5F + 0.5F * height, mix(vec3(0.3F, 0.12F, 0.04F), vec3(0.9F, 0.62F, 0.32F), height)};
}

}  // namespace burin::examples
