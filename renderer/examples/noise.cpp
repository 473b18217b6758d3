#include "renderer/examples/noise.hpp"

#include <array>
#include <cstdint>
#include <glm/glm.hpp>

namespace burin::examples {
namespace {

std::uint32_t hash(glm::ivec3 cell) {
  const glm::uvec3 parts = glm::uvec3(cell) * glm::uvec3(0x8DA6B343U, 0xD8163841U, 0xCB1AB31FU);
  std::uint32_t bits = parts.x + parts.y + parts.z + 0x9E3779B9U;
  bits = (bits ^ bits >> 15U) * 0x2C1B3C6DU;
  bits = (bits ^ bits >> 13U) * 0x297A2D39U;
  return bits ^ bits >> 16U;
}

/// Quicker than std::floor on processors that a portable build must allow for.
glm::ivec3 lattice_cell(glm::vec3 point) {
  const glm::ivec3 truncated = point;
  return truncated - glm::ivec3(glm::lessThan(point, glm::vec3(truncated)));
}

float value_noise(glm::vec3 point) {
  const glm::ivec3 cell = lattice_cell(point);
  const glm::vec3 f = point - glm::vec3(cell);
  const glm::vec3 s = f * f * f * (f * (6.0F * f - 15.0F) + 10.0F);
  const auto along_x = [&](int y, int z) {
    return glm::mix(static_cast<float>(hash(cell + glm::ivec3(0, y, z)) >> 16U),
                    static_cast<float>(hash(cell + glm::ivec3(1, y, z)) >> 16U), s.x);
  };
  return glm::mix(glm::mix(along_x(0, 0), along_x(1, 0), s.y),
                  glm::mix(along_x(0, 1), along_x(1, 1), s.y), s.z) /
             32768 -
         1;
}

}  // namespace

glm::vec3 random3(glm::ivec3 cell) {
  const std::uint32_t bits = hash(cell);
  return glm::vec3(glm::ivec3(bits & 1023U, bits >> 10U & 1023U, bits >> 20U & 1023U)) *
         (1.0F / 1024);
}

float fractal(glm::vec3 point, int octaves, float gain) {
  // Turning each octave hides the lattice.
  const glm::mat3 turn = glm::mat3(2, 2, -1, -1, 2, 2, 2, -1, 2) * (2.0F / 3);
  float sum = 0;
  float strength = 0.6F;
  for (int octave = 0; octave < octaves; ++octave, strength *= gain) {
    point = turn * point + 0.37F;
    sum += strength * value_noise(0.5F * point);
  }
  return sum;
}

Cell voronoi(glm::vec3 point) {
  const glm::ivec3 home = lattice_cell(point);
  Cell cell{};
  float nearest = 1e9F;
  float second = 1e9F;
  for (int z = -1; z <= 1; ++z) {
    for (int y = -1; y <= 1; ++y) {
      for (int x = -1; x <= 1; ++x) {
        const glm::ivec3 other = home + glm::ivec3(x, y, z);
        const glm::vec3 random = random3(other);
        const glm::vec3 offset = point - glm::vec3(other) - 0.1F - 0.8F * random;
        const float distance2 = glm::dot(offset, offset);
        second = std::min(second, std::max(distance2, nearest));
        if (distance2 < nearest) {
          nearest = distance2;
          cell = {random, offset, 0};
        }
      }
    }
  }
  cell.border = std::sqrt(second) - std::sqrt(nearest);
  return cell;
}

}  // namespace burin::examples
