// Noise on the unit square that repeats with it.
#pragma once

#include <glm/glm.hpp>

#include "base/noise.hpp"
#include "renderer/scene/height_map.hpp"

namespace burin::textures {

/// Three repeatable numbers from 0 to 1 for a cell of a grid that has `period` cells each way.
inline glm::vec3 tiling_random(glm::ivec2 cell, glm::ivec2 period, int seed = 0) {
  return noise::random3({scene::wrap(cell.x, period.x), scene::wrap(cell.y, period.y), seed});
}

/// Octaves of gradient noise, of which the first has `period` cells; within about -1 to 1.
inline float tiling_noise(glm::vec2 uv, glm::ivec2 period, int octaves, int seed = 0) {
  float sum = 0;
  float strength = 1.4F;
  for (int octave = 0; octave < octaves; ++octave, period *= 2, strength *= 0.55F) {
    const glm::vec2 at = uv * glm::vec2(period);
    const glm::vec2 within = glm::fract(at);
    const glm::vec2 ease = within * within * (3.0F - 2.0F * within);
    const auto corner = [&](int x, int y) {
      const glm::vec2 slope =
          tiling_random(glm::ivec2(glm::floor(at)) + glm::ivec2(x, y), period, 16 * seed + octave);
      return glm::dot(2.0F * slope - 1.0F, within - glm::vec2(x, y));
    };
    sum += strength * glm::mix(glm::mix(corner(0, 0), corner(1, 0), ease.x),
                               glm::mix(corner(0, 1), corner(1, 1), ease.x), ease.y);
  }
  return sum;
}

/// Voronoi cells, with distances in cells.
struct TilingCell {
  glm::vec3 random;
  float distance;  ///< To the cell's seed.
  float border;    ///< To its wall, with rounded corners.
};

inline TilingCell tiling_cell(glm::vec2 uv, glm::ivec2 period) {
  const glm::vec2 at = uv * glm::vec2(period);
  std::array<glm::vec2, 9> seeds{};
  std::size_t nearest = 0;
  const auto cell = [&](std::size_t i) {
    return glm::ivec2(glm::floor(at)) + glm::ivec2(i % 3, i / 3) - 1;
  };
  for (std::size_t i = 0; i < seeds.size(); ++i) {
    seeds[i] = glm::vec2(cell(i)) + 0.15F + 0.7F * glm::vec2(tiling_random(cell(i), period)) - at;
    if (glm::length(seeds[i]) < glm::length(seeds[nearest])) nearest = i;
  }
  constexpr float sharpness = 22;
  float closeness = 0;
  for (std::size_t i = 0; i < seeds.size(); ++i) {
    if (i == nearest) continue;
    closeness += std::exp(-sharpness * glm::dot(0.5F * (seeds[i] + seeds[nearest]),
                                                glm::normalize(seeds[i] - seeds[nearest])));
  }
  return {tiling_random(cell(nearest), period, 1), glm::length(seeds[nearest]),
          std::max(-std::log(closeness) / sharpness, 0.0F)};
}

}  // namespace burin::textures
