#include "renderer/scene/image.hpp"

#include <algorithm>
#include <cmath>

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

}  // namespace burin::scene
