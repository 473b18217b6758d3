// Where each part of a new frame was in the last, and how far what was there can be trusted.
#pragma once

#include <bit>

#include "base/vectorised.hpp"
#include "server/view/reprojection.hpp"

namespace burin::view {

using FourInts = int __attribute__((vector_size(16)));

inline FourFloats to_floats(glm::u8vec4 pixel) {
  static_assert(std::endian::native == std::endian::little);
  const auto word = std::bit_cast<int>(pixel);
  return __builtin_convertvector((FourInts{word, word, word, word} >> FourInts{0, 8, 16, 24}) & 255,
                                 FourFloats);
}

/// Steps from one pixel of the view to the next.
inline constexpr int phase_bits = 5;
inline constexpr int phases = 1 << phase_bits;

/// For the square between four neighbouring samples.
struct Motion {
  /// What the history's colour lacks there, in levels of 255. In w, what the move adds to the
  /// history's variance, where that of one sample is 1.
  glm::vec4 change;
  /// To its place in the history: whole pixels, as an index into the image, and phases beyond them.
  int offset;
  glm::u8vec2 phase;
  std::uint16_t outline;  ///< As find_outline gives it; 0 for none.
};

/// So much variance that the history counts for nothing.
inline constexpr float no_history = 1e6F;

/// The result is one less wide and high than `fresh`.
scene::Image<Motion> find_motion(const History& history, const SparseFrame& last,
                                 const SparseFrame& fresh);

}  // namespace burin::view
