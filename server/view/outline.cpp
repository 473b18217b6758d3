#include "server/view/outline.hpp"

#include <cmath>

namespace burin::view {
namespace {

/// Of the Gaussian that smooths the steps, in samples.
constexpr float outline_spread = 0.7F;
/// The slope of the cover at an outline, against that of a mean over one sample's width.
constexpr float outline_sharpness = 1.2F;
/// Keeps a side's colour defined at a corner of the other side.
constexpr float least_corner_weight = 0.02F;
/// Where the far side is the sky, the near side ends at this many times its least distance.
constexpr float deepest_near_side = 1.5F;

}  // namespace

std::uint16_t find_outline(const scene::FloatImage& guides, int x, int y) {
  const auto distance_at = [&](int column, int row) {
    const float distance =
        guides.at(std::clamp(column, 0, guides.width - 1), std::clamp(row, 0, guides.height - 1)).x;
    return distance > 0 ? distance : std::numeric_limits<float>::infinity();
  };
  const auto [near, far] = std::minmax(
      {distance_at(x, y), distance_at(x + 1, y), distance_at(x, y + 1), distance_at(x + 1, y + 1)});
  const float split = std::min(0.5F * (near + far), deepest_near_side * near);
  if (!(near < split && split <= far)) return 0;
  unsigned bits = 0;
  for (int i = 0; i < 16; ++i)
    bits |= (distance_at(x - 1 + i % 4, y - 1 + i / 4) < split ? 1U : 0U) << i;
  return static_cast<std::uint16_t>(bits);
}

FourFloats outline_weights(float share) {
  FourFloats weights{};
  for (int i = 0; i < 4; ++i) {
    const float off = (static_cast<float>(i - 1) - share) / outline_spread;
    weights[i] = std::exp(-0.5F * off * off);
  }
  return weights / (weights[0] + weights[1] + weights[2] + weights[3]);
}

OutlineRow::OutlineRow(const PartialImage& samples, glm::ivec2 square, std::uint16_t outline,
                       float down, FourFloats weights)
    : sharpness_(outline_sharpness / samples.scale.x) {
  for (int row = 0; row < 4; ++row) {
    const FourInts bits = (FourInts{} + (outline >> 4 * row)) & FourInts{1, 2, 4, 8};
    cover_ += bits != 0 ? FourFloats{} + weights[row] : FourFloats{};
  }
  for (int corner = 0; corner < 4; ++corner) {
    const int column = corner % 2;
    const int row = corner / 2;
    FourFloats color = to_floats(samples.picture.at(square.x + column, square.y + row));
    color[3] = 1;
    sums_[outline >> (5 + column + 4 * row) & 1][column] +=
        ((row == 0 ? 1 - down : down) + least_corner_weight) * color;
  }
}

FourFloats OutlineRow::color_at(float across, FourFloats weights) const {
  const FourFloats parts = cover_ * weights;
  const float near = std::clamp(
      0.5F + sharpness_ * (parts[0] + parts[1] + parts[2] + parts[3] - 0.5F), 0.0F, 1.0F);
  const auto side = [&](int which, float share) {
    const FourFloats sum = (1 - across + least_corner_weight) * sums_[which][0] +
                           (across + least_corner_weight) * sums_[which][1];
    return sum * (share / sum[3]);
  };
  return side(0, 1 - near) + side(1, near);
}

}  // namespace burin::view
