#include "renderer/scene/texture.hpp"

#include "base/parallel.hpp"

namespace burin::scene {
namespace {

ColorImage halved_in_linear(const ColorImage& image) {
  ColorImage half(divide_up(image.width, 2), divide_up(image.height, 2));
  parallel_for(half.height, 16, [&](std::size_t row) {
    const int y = static_cast<int>(row);
    for (int x = 0; x < half.width; ++x) {
      FourFloats sum{};
      for (int i = 0; i < 4; ++i)
        sum += ColorTexture::decode(image.at(std::min(2 * x + i % 2, image.width - 1),
                                             std::min(2 * y + i / 2, image.height - 1)));
      const glm::vec3 color = glm::vec3(sum[0], sum[1], sum[2]) / std::max(sum[3], 1e-6F);
      half.at(x, y) = {to_srgb_quickly(color.r), to_srgb_quickly(color.g), to_srgb_quickly(color.b),
                       to_byte(sum[3] / 4)};
    }
  });
  return half;
}

}  // namespace

GreyTexture::GreyTexture(Image<std::uint16_t> image, float lowest, float highest)
    : octaves(std::log2(static_cast<float>(image.width))), low(lowest), high(highest) {
  levels.push_back(std::move(image));
  while (levels.back().pixels.size() > 1)
    levels.push_back(halved<std::uint16_t, int>(levels.back()));
}

ColorTexture::ColorTexture(ColorImage image)
    : octaves(std::log2(static_cast<float>(image.width))),
      is_opaque(std::ranges::all_of(image.pixels, [](glm::u8vec4 at) { return at.a == 255; })) {
  levels.push_back(std::move(image));
  while (levels.back().pixels.size() > 1) levels.push_back(halved_in_linear(levels.back()));
}

std::uint16_t to_word(float value) {
  return value > 0 ? static_cast<std::uint16_t>(std::lrint(std::min(value, 1.0F) * 65535)) : 0;
}

}  // namespace burin::scene
