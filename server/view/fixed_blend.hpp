#pragma once

namespace burin::view {

/// Blends in fixed point, with weights from 0 to `whole`.
inline constexpr int whole = 256;

template <typename Vector>
Vector blend(Vector from, Vector to, int weight) {
  return from + (((to - from) * weight + whole / 2) >> 8);
}

inline int to_fixed(float weight) {
  return static_cast<int>(weight * whole);
}

}  // namespace burin::view
