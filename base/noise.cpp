#include "base/noise.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <glm/glm.hpp>

#include "base/vectorised.hpp"

namespace burin::noise {
namespace {

template <typename Bits>
Bits hash(Bits x, Bits y, Bits z) {
  Bits bits = x * 0x8DA6B343U + y * 0xD8163841U + z * 0xCB1AB31FU + 0x9E3779B9U;
  bits = (bits ^ bits >> 15U) * 0x2C1B3C6DU;
  bits = (bits ^ bits >> 13U) * 0x297A2D39U;
  return bits ^ bits >> 16U;
}

/// One of the three numbers from 0 to 1 that a hash holds.
float random_part(std::uint32_t bits, unsigned part) {
  return static_cast<float>(static_cast<int>(bits >> 10 * part & 1023U)) * (1.0F / 1024);
}

/// The steps along one axis to the 27 cells around a point, padded to whole vectors.
constexpr std::array<int, 32> neighbour_steps(int stride) {
  std::array<int, 32> steps{};
  for (int i = 0; i < 32; ++i) steps[i] = i < 27 ? i / stride % 3 - 1 : 9;
  return steps;
}

/// Quicker than std::floor on processors that a portable build must allow for.
glm::ivec3 lattice_cell(glm::vec3 point) {
  const glm::ivec3 truncated = point;
  return truncated - glm::ivec3(glm::lessThan(point, glm::vec3(truncated)));
}

using Ints = int __attribute__((vector_size(16)));
using Uints = std::uint32_t __attribute__((vector_size(16)));
using Floats = float __attribute__((vector_size(16)));

/// At four points, given by axis.
Floats value_noise(const std::array<Floats, 3>& points) {
  std::array<Uints, 3> cell;
  std::array<Floats, 3> share;
#pragma GCC unroll 3
  for (int axis = 0; axis < 3; ++axis) {
    Ints whole = __builtin_convertvector(points[axis], Ints);
    whole += points[axis] < __builtin_convertvector(whole, Floats);  // True is -1.
    const Floats f = points[axis] - __builtin_convertvector(whole, Floats);
    cell[axis] = __builtin_convertvector(whole, Uints);
    share[axis] = f * f * f * (f * (6.0F * f - 15.0F) + 10.0F);
  }
  const auto corner = [&](unsigned x, unsigned y, unsigned z) {
    const Uints bits = hash(cell[0] + x, cell[1] + y, cell[2] + z) >> 16U;
    return __builtin_convertvector(__builtin_convertvector(bits, Ints), Floats);
  };
  const auto mix = [&](int axis, Floats from, Floats to) {
    return from * (1 - share[axis]) + to * share[axis];
  };
  const auto edge = [&](unsigned y, unsigned z) {
    return mix(0, corner(0, y, z), corner(1, y, z));
  };
  return mix(2, mix(1, edge(0, 0), edge(1, 0)), mix(1, edge(0, 1), edge(1, 1))) / 32768 - 1;
}

}  // namespace

glm::vec3 random3(glm::ivec3 cell) {
  const std::uint32_t bits = hash<std::uint32_t>(cell.x, cell.y, cell.z);
  return {random_part(bits, 0), random_part(bits, 1), random_part(bits, 2)};
}

BURIN_VECTORISED float fractal(glm::vec3 point, int octaves, float gain) {
  // Turning each octave hides the lattice.
  const glm::mat3 turn = glm::mat3(2, 2, -1, -1, 2, 2, 2, -1, 2) * (2.0F / 3);
  float sum = 0;
  float strength = 0.6F;
  for (int first = 0; first < octaves; first += 4) {
    const glm::vec3 a = turn * point + 0.37F;
    const glm::vec3 b = turn * a + 0.37F;
    const glm::vec3 c = turn * b + 0.37F;
    point = turn * c + 0.37F;
    const auto along = [&](int axis) {
      return 0.5F * Floats{a[axis], b[axis], c[axis], point[axis]};
    };
    const Floats values = value_noise({along(0), along(1), along(2)});
    for (int i = 0; i < std::min(octaves - first, 4); ++i, strength *= gain)
      sum += strength * values[i];
  }
  return sum;
}

BURIN_VECTORISED Cell voronoi(glm::vec3 point) {
  static constexpr std::array steps{neighbour_steps(1), neighbour_steps(3), neighbour_steps(9)};
  const glm::ivec3 home = lattice_cell(point);
  const auto from_seed = [](auto at, auto cell, auto random) {
    return at - static_cast<decltype(at)>(cell) - 0.1F - 0.8F * random;
  };
  // A key is a squared distance, with its cell's place in the lowest bits.
  std::array<int, 32> keys;
  int nearest = INT32_MAX;
#pragma omp simd reduction(min : nearest)
  for (int i = 0; i < 32; ++i) {
    const int x = home.x + steps[0][i];
    const int y = home.y + steps[1][i];
    const int z = home.z + steps[2][i];
    const std::uint32_t bits = hash<std::uint32_t>(x, y, z);
    const float dx = from_seed(point.x, x, random_part(bits, 0));
    const float dy = from_seed(point.y, y, random_part(bits, 1));
    const float dz = from_seed(point.z, z, random_part(bits, 2));
    keys[i] = (std::bit_cast<int>(dx * dx + dy * dy + dz * dz) & ~31) | i;
    nearest = keys[i] < nearest ? keys[i] : nearest;
  }
  int second = INT32_MAX;
#pragma omp simd reduction(min : second)
  for (int i = 0; i < 32; ++i) {
    const int key = keys[i] == nearest ? INT32_MAX : keys[i];
    second = key < second ? key : second;
  }
  const int place = nearest & 31;
  const glm::ivec3 cell = home + glm::ivec3(steps[0][place], steps[1][place], steps[2][place]);
  const glm::vec3 random = random3(cell);
  return {random, from_seed(point, cell, random),
          std::sqrt(std::bit_cast<float>(second)) - std::sqrt(std::bit_cast<float>(nearest))};
}

}  // namespace burin::noise
