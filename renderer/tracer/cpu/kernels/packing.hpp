#pragma once

#include <array>
#include <cstdint>

namespace burin::tracer::cpu {

/// For each mask of `Lanes` bits, the lanes that are set in it.
template <int Lanes>
constexpr auto packing_orders() {
  std::array<std::array<std::uint8_t, Lanes>, 1U << Lanes> orders{};
  for (unsigned mask = 0; mask < orders.size(); ++mask) {
    int count = 0;
    for (int lane = 0; lane < Lanes; ++lane) {
      if ((mask >> lane & 1U) != 0) orders[mask][count++] = lane;
    }
  }
  return orders;
}

}  // namespace burin::tracer::cpu
