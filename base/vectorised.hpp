#pragma once

#include <bit>

namespace burin {

inline constexpr int lane_count = 8;
using Lanes = float __attribute__((vector_size(lane_count * sizeof(float))));
using FourFloats = float __attribute__((vector_size(16)));
inline constexpr Lanes lane_numbers{0, 1, 2, 3, 4, 5, 6, 7};

/// `condition ? chosen : other` by a mask, as a branch would keep the loop around it scalar.
inline float choose(bool condition, float chosen, float other) {
  const int mask = -static_cast<int>(condition);
  return std::bit_cast<float>((std::bit_cast<int>(chosen) & mask) |
                              (std::bit_cast<int>(other) & ~mask));
}

}  // namespace burin

/// Compiles a function, with all that it calls, for AVX2 as well, and lets the loader choose, so
/// the build stays portable. Both versions give the same bits, as neither fuses multiplies with
/// adds.
#if defined(__x86_64__) && !defined(__clang__) && defined(__GLIBC__) && \
    !defined(__SANITIZE_THREAD__)
#define BURIN_VECTORISED __attribute__((target_clones("avx2", "default"), flatten))
#else
#define BURIN_VECTORISED
#endif
