// Noise adds solid fractal noise, which lines up throughout a stroke and is mirrored with it.
#include "base/noise.hpp"

#include <glm/ext/matrix_transform.hpp>

#include "server/sculpt/brush/tool.hpp"

namespace burin::sculpt {

Tool noise_tool() {
  const auto prepare = [](const DabContext& context) {
    constexpr float noise_rise = 0.16F;  // Grains.
    const Dab& dab = context.dab;
    const MirroredDab& copy = context.copy;
    const glm::mat4 to_render =
        glm::translate(glm::mat4(1), copy.centre) * glm::mat4(copy.frame * dab.radius);
    const glm::vec3 offset = 200.0F * noise::random3({context.brush.seed, 0, 0});
    const glm::mat4 to_noise =
        glm::scale(glm::translate(glm::mat4(1), offset), glm::vec3(1 / dab.grain)) * copy.unmirror *
        to_render;
    const int octaves =
        std::clamp(static_cast<int>(std::log2(dab.grain / context.texel_size())), 1, 4);
    const float rise = context.sign() * noise_rise * dab.grain / dab.radius * dab.amount;
    return DabEffect{.at = [to_noise, octaves, rise](const LocalPoint& point, float weight, float) {
      const glm::vec3 place = to_noise * glm::vec4(point.x, point.y, point.z, 1);
      return Effect{rise * weight * noise::fractal(glm::clamp(place, -1e7F, 1e7F), octaves) *
                    point.gain};
    }};
  };
  return {prepare};
}

}  // namespace burin::sculpt
