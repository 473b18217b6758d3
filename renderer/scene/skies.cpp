// The generated environments. In each, u = 0.5 lies along -Z and the top row along +Y.
#include <glm/glm.hpp>
#include <numbers>

#include "renderer/scene/scene.hpp"

namespace burin::scene {
namespace {

using glm::smoothstep;
using glm::vec2;
using glm::vec3;

template <typename Paint>
std::shared_ptr<const FloatImage> painted(int width, const Paint& paint) {
  auto map = std::make_shared<FloatImage>(width, width / 2);
  for (int y = 0; y < map->height; ++y) {
    for (int x = 0; x < map->width; ++x) {
      const vec2 uv = (vec2(x, y) + 0.5F) / vec2(map->width, map->height);
      map->at(x, y) = glm::vec4(paint(uv, std::cos(std::numbers::pi_v<float> * uv.y)), 1);
    }
  }
  return map;
}

/// Pale at the horizon and deep overhead, with one soft bright cloud for metal to show.
vec3 clear_sky(vec2 uv, float up) {
  const float cloud = smoothstep(0.16F, 0.05F, glm::distance(uv, vec2(0.17F, 0.28F)));
  return glm::mix(vec3(0.78F, 0.74F, 0.72F), vec3(0.2F, 0.33F, 0.62F),
                  smoothstep(-0.1F, 0.55F, up)) +
         1.5F * cloud;
}

/// A dark room with a key, a fill and a rim soft box.
vec3 studio(vec2 uv, float up) {
  const auto box = [&](vec2 centre, vec2 half_size) {
    const vec2 outside = glm::abs(uv - centre) - half_size;
    return smoothstep(0.01F, 0.0F, std::max(outside.x, outside.y));
  };
  return vec3(0.05F + 0.025F * up) + box({0.12F, 0.28F}, {0.055F, 0.07F}) * vec3(11, 10.4F, 9.6F) +
         box({0.8F, 0.42F}, {0.05F, 0.1F}) * vec3(1.1F, 1.25F, 1.5F) +
         box({0.58F, 0.17F}, {0.08F, 0.035F}) * vec3(9);
}

vec3 sunset(vec2 uv, float up) {
  const float from_sun = glm::length((uv - vec2(0.18F, 0.45F)) * vec2(2, 1));
  const vec3 air =
      glm::mix(vec3(0.72F, 0.36F, 0.22F), vec3(0.1F, 0.16F, 0.36F), smoothstep(0.0F, 0.5F, up)) +
      vec3(1.8F, 0.7F, 0.2F) * std::exp(-9 * from_sun) +
      vec3(520, 270, 105) * smoothstep(0.02F, 0.012F, from_sun);
  return glm::mix(vec3(0.05F, 0.04F, 0.04F), air, smoothstep(-0.08F, 0.02F, up));
}

/// Three times as bright overhead as at the horizon, as the CIE's standard overcast sky is.
vec3 overcast(vec2 /*uv*/, float up) {
  const vec3 cloud = vec3(0.36F, 0.38F, 0.41F) * (1 + 2 * std::max(up, 0.0F));
  return glm::mix(vec3(0.13F), cloud, smoothstep(-0.25F, 0.05F, up));
}

}  // namespace

std::shared_ptr<const FloatImage> Environment::image() const {
  if (preset == Sky::map || preset == Sky::color) return preset == Sky::map ? map : nullptr;
  static const std::array skies{painted(256, studio), painted(128, clear_sky), painted(512, sunset),
                                painted(64, overcast)};
  return skies.at(static_cast<std::size_t>(preset) - static_cast<std::size_t>(Sky::studio));
}

}  // namespace burin::scene
