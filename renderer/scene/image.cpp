#include "renderer/scene/image.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <glm/common.hpp>

#include "renderer/scene/height_map.hpp"

namespace burin::scene {

std::uint8_t to_byte(float value) {
  return value > 0 ? static_cast<std::uint8_t>(std::lrint(std::min(value, 1.0F) * 255)) : 0;
}

std::uint8_t to_srgb(float linear) {
  return to_byte(linear <= 0.0031308F ? 12.92F * linear
                                      : 1.055F * std::pow(linear, 1 / 2.4F) - 0.055F);
}

glm::u8vec4 to_srgb(glm::vec3 linear, float alpha) {
  return {to_srgb(linear.r), to_srgb(linear.g), to_srgb(linear.b), to_byte(alpha)};
}

std::uint8_t to_srgb_quickly(float linear) {
  constexpr int steps = 4095;
  static const auto table = [] {
    std::array<std::uint8_t, steps + 1> bytes{};
    for (int i = 0; i <= steps; ++i) bytes[i] = to_srgb(static_cast<float>(i) / steps);
    return bytes;
  }();
  return table[linear > 0 ? static_cast<int>((2 * steps * std::min(linear, 1.0F) + 1)) / 2 : 0];
}

float from_srgb(float encoded) {
  return encoded <= 0.04045F ? encoded / 12.92F : std::pow((encoded + 0.055F) / 1.055F, 2.4F);
}

const std::array<float, 256> linear_of_srgb = [] {
  std::array<float, 256> values{};
  for (int i = 0; i < 256; ++i) values[i] = from_srgb(static_cast<float>(i) / 255);
  return values;
}();

glm::vec4 sample_color(const ColorImage& image, glm::vec2 uv) {
  const glm::vec2 texel = glm::fract(uv) * glm::vec2(image.width, image.height) - 0.5F;
  const glm::ivec2 corner = glm::floor(texel);
  const glm::vec2 weight = texel - glm::vec2(corner);
  const auto at = [&](int dx, int dy) {
    const glm::u8vec4 bytes = image.at(wrap(corner.x + dx, image.width),
                                       image.height - 1 - wrap(corner.y + dy, image.height));
    return glm::vec4(linear_of_srgb[bytes.r], linear_of_srgb[bytes.g], linear_of_srgb[bytes.b],
                     static_cast<float>(bytes.a) / 255);
  };
  return glm::mix(glm::mix(at(0, 0), at(1, 0), weight.x), glm::mix(at(0, 1), at(1, 1), weight.x),
                  weight.y);
}

}  // namespace burin::scene
