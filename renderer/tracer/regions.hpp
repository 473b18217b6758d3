// Rectangles as kernels take them.
#pragma once

#include <vector>

#include "base/rect.hpp"
#include "shaders/layout.h"

namespace burin::tracer {

inline glm::ivec4 to_vector(const Rect& rect) {
  return {rect.x, rect.y, rect.width, rect.height};
}

inline Rect to_rect(const glm::ivec4& vector) {
  return {vector.x, vector.y, vector.z, vector.w};
}

/// A region is post-processed a square at a time, so that working memory does not grow with it. The
/// squares are measured from the region's corner.
inline std::vector<Rect> post_process_squares(const layout::PostProcessConstants& constants) {
  const Rect whole{0, 0, constants.region.z, constants.region.w};
  std::vector<Rect> squares;
  for (int y = 0; y < whole.height; y += layout::POST_PROCESS_SIDE) {
    for (int x = 0; x < whole.width; x += layout::POST_PROCESS_SIDE)
      squares.push_back(
          Rect{x, y, layout::POST_PROCESS_SIDE, layout::POST_PROCESS_SIDE}.clipped(whole));
  }
  return squares;
}

/// The constants for one of those squares.
inline layout::PostProcessConstants for_square(layout::PostProcessConstants constants,
                                               Rect square) {
  square.x += constants.region.x;
  square.y += constants.region.y;
  constants.region = to_vector(square);
  constants.source =
      to_vector(square.grown(layout::DENOISE_MARGIN).clipped(to_rect(constants.source)));
  return constants;
}

}  // namespace burin::tracer
