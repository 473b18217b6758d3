#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <glm/ext/vector_uint4_sized.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>
#include <vector>

#include "base/limits.hpp"
#include "base/memory_budget.hpp"
#include "base/rect.hpp"

namespace burin::scene {

/// Pixels in rows, the top row first.
template <typename Pixel>
struct Image {
  int width = 0;
  int height = 0;
  std::vector<Pixel> pixels;

  Image() = default;
  Image(int columns, int rows, Pixel fill = {}) : width(columns), height(rows) {
    const std::size_t count = static_cast<std::size_t>(columns) * rows;
    // A view's frames are smaller than this, and must go on when the budget is spent.
    if (count * sizeof(Pixel) > 256 * limits::mebibyte) claim_memory(count * sizeof(Pixel));
    pixels.assign(count, fill);
  }

  Pixel& at(int x, int y) { return pixels[static_cast<std::size_t>(y) * width + x]; }
  const Pixel& at(int x, int y) const { return pixels[static_cast<std::size_t>(y) * width + x]; }

  Rect bounds() const { return {0, 0, width, height}; }

  Image cropped(const Rect& part) const {
    Image result(part.width, part.height);
    for (int y = 0; y < part.height; ++y)
      std::copy_n(&at(part.x, part.y + y), part.width, &result.at(0, y));
    return result;
  }

  void paste(const Image& other, int left, int top) {
    for (int y = 0; y < other.height; ++y)
      std::copy_n(&other.at(0, y), other.width, &at(left, top + y));
  }
};

/// Half the size, rounded up, by the mean of four pixels. `Sum` must hold four of them.
template <typename Pixel, typename Sum = Pixel>
Image<Pixel> halved(const Image<Pixel>& image) {
  Image<Pixel> half(divide_up(image.width, 2), divide_up(image.height, 2));
  for (int y = 0; y < half.height; ++y) {
    const int below = std::min(2 * y + 1, image.height - 1);
    for (int x = 0; x < half.width; ++x) {
      const int right = std::min(2 * x + 1, image.width - 1);
      half.at(x, y) = (Sum(image.at(2 * x, 2 * y)) + Sum(image.at(right, 2 * y)) +
                       Sum(image.at(2 * x, below)) + Sum(image.at(right, below))) /
                      Sum(4);
    }
  }
  return half;
}

/// sRGB colour with straight, linear alpha.
using ColorImage = Image<glm::u8vec4>;
/// Linear values.
using FloatImage = Image<glm::vec4>;

/// Encodes a linear value as an sRGB byte, clamping it to 0..1.
std::uint8_t to_srgb(float linear);
glm::u8vec4 to_srgb(glm::vec3 linear, float alpha = 1);
/// The same within half a level, from a table.
std::uint8_t to_srgb_quickly(float linear);
float from_srgb(float encoded);
/// The same for each byte.
extern const std::array<float, 256> linear_of_srgb;
/// The linear, bilinear value at a repeating UV.
glm::vec4 sample_color(const ColorImage& image, glm::vec2 uv);
/// Rounds 0..1 to a byte, clamping first.
std::uint8_t to_byte(float value);

}  // namespace burin::scene
