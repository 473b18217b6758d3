// Smooth outlines from sparse samples.
#pragma once

#include "server/view/motion.hpp"

namespace burin::view {

/// Which of the 4×4 samples around a square lie on the near side of the outline that crosses it: a
/// bit for each, row by row from the lowest.
std::uint16_t find_outline(const scene::FloatImage& guides, int x, int y);

/// The weights of four samples in a row, for a place this far between the middle two.
FourFloats outline_weights(float share);

/// One row of pixels in a square that an outline crosses. A mean of the corners would show the
/// samples' steps. So each side gets the colour of its own corners, and the outline goes where the
/// samples around are evenly split, as on a straight line through them.
class OutlineRow {
 public:
  /// `down` is the row's share of the way through the square, and `weights` are for that.
  OutlineRow(const PartialImage& samples, glm::ivec2 square, std::uint16_t outline, float down,
             FourFloats weights);

  FourFloats color_at(float across, FourFloats weights) const;

 private:
  float sharpness_;
  FourFloats cover_{};  ///< Of each column of samples by the near side.
  /// For the far and the near side, the sums of the left and of the right corners, with their
  /// weights in w.
  std::array<std::array<FourFloats, 2>, 2> sums_{};
};

}  // namespace burin::view
