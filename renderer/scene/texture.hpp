// Images with their halved copies, so that they can be read at any scale without aliasing.
#pragma once

#include <cmath>
#include <glm/common.hpp>

#include "base/vectorised.hpp"
#include "renderer/scene/image.hpp"

namespace burin::scene {

/// Data, from `low` for a pixel of 0 to `high` for the largest.
struct GreyTexture {
  explicit GreyTexture(Image<std::uint16_t> image, float lowest = 0, float highest = 1);

  static float decode(std::uint16_t pixel) { return static_cast<float>(pixel) * (1.0F / 65535); }
  float value(float share) const { return low + share * (high - low); }

  std::vector<Image<std::uint16_t>> levels;  ///< Down to one pixel.
  float octaves;                             ///< The logarithm of its width.
  float low;
  float high;
};

struct ColorTexture {
  explicit ColorTexture(ColorImage image);

  /// Linear, and premultiplied so that a filter takes no colour from clear pixels.
  static FourFloats decode(glm::u8vec4 pixel) {
    return FourFloats{linear_of_srgb[pixel.r], linear_of_srgb[pixel.g], linear_of_srgb[pixel.b],
                      1} *
           (static_cast<float>(pixel.a) * (1.0F / 255));
  }

  std::vector<ColorImage> levels;
  float octaves;
  bool is_opaque;
};

/// Rounds 0..1 to a pixel of a GreyTexture, clamping first.
std::uint16_t to_word(float value);

enum class Edges { repeat, hold };

/// The bilinear, decoded value of one level. v = 0 is the image's bottom, and `uv` lies in 0..1.
template <typename Texture>
auto sample_level(const Texture& texture, int level, glm::vec2 uv, Edges edges) {
  const auto& image = texture.levels[level];
  // One more than the place, so that truncation rounds down.
  const float x = uv.x * static_cast<float>(image.width) + 0.5F;
  const float y = (1 - uv.y) * static_cast<float>(image.height) + 0.5F;
  const auto taps = [edges](int after, int size) {
    const bool repeats = edges == Edges::repeat;
    return std::pair(after > 0 ? after - 1 : (repeats ? size - 1 : 0),
                     after < size ? after : (repeats ? 0 : size - 1));
  };
  const auto [left, right] = taps(static_cast<int>(x), image.width);
  const auto [top, bottom] = taps(static_cast<int>(y), image.height);
  const float across = x - static_cast<float>(static_cast<int>(x));
  const auto row = [&, first = left, second = right](int index) {
    const auto start = Texture::decode(image.at(first, index));
    return start + across * (Texture::decode(image.at(second, index)) - start);
  };
  const auto upper = row(top);
  return upper + (y - static_cast<float>(static_cast<int>(y))) * (row(bottom) - upper);
}

/// The value for a filter that is 2 to the power of `scale` image widths wide. Two levels are mixed
/// only in the middle third between them, which saves most of the second reads.
template <typename Texture>
auto sample_texture(const Texture& texture, glm::vec2 uv, float scale, Edges edges) {
  const float level =
      std::min(scale + texture.octaves, static_cast<float>(texture.levels.size() - 1));
  if (!(level > 0)) return sample_level(texture, 0, uv, edges);
  const int finer = static_cast<int>(level);
  const float share = 3 * (level - static_cast<float>(finer)) - 1;
  if (share >= 1) return sample_level(texture, finer + 1, uv, edges);
  const auto value = sample_level(texture, finer, uv, edges);
  return share > 0 ? value + share * (sample_level(texture, finer + 1, uv, edges) - value) : value;
}

}  // namespace burin::scene
