#pragma once

#include <algorithm>
#include <cstddef>

namespace burin {

/// A rectangle of pixels or texels.
struct Rect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  static Rect between(int left, int top, int right, int bottom) {
    return right > left && bottom > top ? Rect{left, top, right - left, bottom - top} : Rect{};
  }

  int right() const { return x + width; }
  int bottom() const { return y + height; }
  bool empty() const { return width <= 0 || height <= 0; }
  std::size_t area() const { return static_cast<std::size_t>(width) * height; }
  Rect grown(int by) const { return between(x - by, y - by, right() + by, bottom() + by); }

  Rect clipped(const Rect& to) const {
    return between(std::max(x, to.x), std::max(y, to.y), std::min(right(), to.right()),
                   std::min(bottom(), to.bottom()));
  }

  Rect joined(const Rect& with) const {
    if (empty() || with.empty()) return empty() ? with : *this;
    return between(std::min(x, with.x), std::min(y, with.y), std::max(right(), with.right()),
                   std::max(bottom(), with.bottom()));
  }

  bool operator==(const Rect&) const = default;
};

constexpr int divide_up(int count, int by) {
  return (count + by - 1) / by;
}

}  // namespace burin
