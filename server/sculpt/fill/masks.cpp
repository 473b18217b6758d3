#include "server/sculpt/fill/masks.hpp"

#include <glm/glm.hpp>

#include "base/noise.hpp"
#include "base/vectorised.hpp"
#include "server/sculpt/fill/smooth_field.hpp"

namespace burin::sculpt {
namespace {

constexpr int noise_octaves = 4;

template <typename Value>
void evaluate_each(const TexelPoints& points, const Tile& amounts, Tile& values,
                   const Value& value) {
  for (int i = 0; i < tile_texels; ++i)
    values[i] = points[i].size > 0 && amounts[i] != 0 ? value(points[i]) : 0;
}

}  // namespace

BURIN_VECTORISED void apply_levels(const scene::Mask& mask, const Tile& values, Tile& amounts) {
  const float gain = (mask.invert ? -1.0F : 1.0F) / std::max(mask.levels.y - mask.levels.x, 1e-6F);
  const float start = mask.invert ? mask.levels.y : mask.levels.x;
  for (int i = 0; i < tile_texels; ++i) {
    const float value = (values[i] - start) * gain;
    amounts[i] *= choose(value > 0, choose(value < 1, value, 1), 0);
  }
}

void apply_plain_mask(const scene::Mask& mask, const TexelLayout& layout, const TexelPoints& points,
                      Tile& amounts) {
  Tile values;
  if (mask.type == scene::MaskType::facing) {
    const glm::vec3 direction = glm::normalize(mask.direction);
    const float full = std::cos(glm::radians(mask.angle)) - 1e-6F;
    const float none = std::cos(glm::radians(std::min(mask.angle + mask.fade, 180.0F))) - 2e-6F;
    evaluate_each(points, amounts, values, [&](const TexelPoint& point) {
      return glm::smoothstep(none, full, glm::dot(point.normal, direction));
    });
  } else if (mask.type == scene::MaskType::altitude) {
    const auto start = static_cast<float>(mask.range.x - layout.mesh()->origin[mask.axis]);
    const auto span = static_cast<float>(mask.range.y - mask.range.x);
    evaluate_each(points, amounts, values, [&](const TexelPoint& point) {
      return (point.position[mask.axis] - start) / (span == 0 ? point.size : span);
    });
  } else if (mask.type == scene::MaskType::noise) {
    const glm::vec3 shift = 100.0F * noise::random3({mask.seed, 0, 0});
    // Noise that is finer than the texels would only alias.
    const float size = std::max(mask.size, 0.25F * layout.finest_cell());
    const auto noise_at = [&](const TexelPoint& point) {
      const glm::vec3 place =
          glm::clamp((point.position - layout.box().centre()) / size, -1e6F, 1e6F);
      return glm::vec2(0.5F + 0.7F * noise::fractal(place + shift, noise_octaves, 0.6F));
    };
    Tile unused;
    evaluate_smooth(points, amounts, size / (2 << noise_octaves), noise_at, values, unused);
  } else {
    evaluate_each(points, amounts, values, [&](const TexelPoint& point) {
      const glm::vec2 uv = glm::fract(point.uv);
      return uv.x + uv.y >= 0
                 ? sample_texture(*mask.image, uv, point.uv_scale, scene::Edges::repeat)
                 : 0;
    });
  }
  apply_levels(mask, values, amounts);
}

}  // namespace burin::sculpt
