// The built-in shapes of the stamp and paint tools.
#include <glm/glm.hpp>
#include <mutex>

#include "base/noise.hpp"
#include "server/sculpt/stamp.hpp"

namespace burin::sculpt {
namespace {

using glm::smoothstep;
using glm::vec2;
using glm::vec3;
using noise::fractal;
using noise::random3;

constexpr int shape_side = 384;
constexpr auto period = static_cast<float>(protocol::pattern_period);

vec2 warped(vec2 at, float frequency, float amount) {
  return at + amount * vec2(fractal({frequency * at, 3}, 3), fractal({frequency * at, 17}, 3));
}

/// One large stone among pebbles, each a dome with flat chips off it.
float rocks(vec2 at) {
  float height = 0;
  for (int stone = 0; stone < 8; ++stone) {
    const vec3 random = random3({stone, 5, 1});
    const float turn = 0.9F * static_cast<float>(stone) + 0.4F * random.x;
    const float size = stone == 0 ? 0.5F : 0.12F + 0.13F * random.y;
    const vec2 centre =
        stone == 0 ? vec2(0) : (0.82F - 0.75F * size) * vec2(std::cos(turn), std::sin(turn));
    const vec2 from = (warped(at, 5, 0.04F) - centre) / size;
    float top = std::min(1.25F * (1 - glm::dot(from, from) * 0.8F), 1.0F);
    for (int chip = 0; chip < 11 && top > 0; ++chip) {
      const vec3 cut = random3({stone, chip, 2});
      const float way = 2.4F * static_cast<float>(chip) + cut.x;
      const float steep = 0.35F + 2.2F * cut.y * cut.y;
      top = std::min(top, 0.78F + 0.42F * steep * (0.7F + cut.z) -
                              steep * glm::dot(from, vec2(std::cos(way), std::sin(way))));
    }
    if (top > 0)
      height = std::max(height, 2 * size * top * smoothstep(0.0F, 0.25F, top) *
                                    (0.92F + 0.1F * fractal({14.0F * at, 1}, 4)));
  }
  return height;
}

/// One period of staggered rows, each scale rising to a round lip that lies over the next row.
float scales(vec2 at) {
  constexpr vec2 pitch(0.36F, period / 2);
  float height = 0;
  for (int row = 0; row < 2; ++row) {
    for (int column = row; column < 4; ++column) {
      const vec2 centre =
          pitch * vec2(static_cast<float>(column) - 1.5F - 0.5F * static_cast<float>(row),
                       static_cast<float>(row) - 0.5F);
      const vec2 from = (at - centre) / vec2(0.215F, 0.29F);
      const float keel = 0.035F * std::max(1 - 2.5F * std::abs(from.x), 0.0F);
      height = std::max(height, smoothstep(1.0F, 0.8F, glm::length(from)) *
                                    (0.21F - 0.15F * from.y - 0.08F * from.x * from.x + keel));
    }
  }
  return height;
}

/// The depth of a net of grooves.
float cracks(vec2 at) {
  const auto net = [&](float frequency, float width, float depth) {
    const float border =
        noise::voronoi({frequency * warped(at, 3 * frequency, 0.13F / frequency), 0.5F}).border;
    const float groove = std::max(1 - border / width, 0.0F);
    return depth * groove * groove;
  };
  const float fade = smoothstep(0.98F, 0.5F, glm::length(at));
  return fade *
         std::max(net(1.7F, 0.02F + 0.11F * fade, 0.5F),
                  net(4.3F, 0.11F, 0.17F) * smoothstep(-0.1F, 0.3F, fractal({3.0F * at, 9}, 2)));
}

/// The depth of fine dimples on a jittered grid. They cover a little more than one period.
float pores(vec2 at) {
  constexpr float cells = 4 / period;
  float depth = 0;
  const glm::ivec2 home = glm::floor(cells * at);
  for (int i = 0; i < 9; ++i) {
    const glm::ivec2 cell = home + glm::ivec2(i % 3 - 1, i / 3 - 1);
    const vec3 random = random3({cell, 7});
    const vec2 centre = (vec2(cell) + vec2(random)) / cells;
    const float size = 0.04F + 0.03F * random.z;
    const float bowl = smoothstep(size, 0.0F, glm::length((at - centre) * vec2(1.15F, 0.9F)));
    depth = std::max(depth, size * bowl * smoothstep(0.95F, 0.45F, glm::length(centre)));
  }
  return depth;
}

/// A ragged cushion of tufts.
float moss(vec2 at) {
  const float cushion =
      smoothstep(0.85F, 0.25F, glm::length(at) + 0.45F * fractal({4.0F * at, 5}, 4, 0.65F) + 0.1F);
  const float tufts = 1 - glm::length(noise::voronoi({7.0F * at, 0.5F}).offset);
  return cushion * (0.22F + 0.22F * tufts + 0.16F * fractal({34.0F * at, 2}, 2, 0.7F));
}

}  // namespace

const scene::HeightMap& shape_heights(protocol::Shape shape) {
  static std::array<std::optional<scene::HeightMap>, protocol::shape_names.size()> made;
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  const auto index = static_cast<std::size_t>(shape);
  if (!made.at(index)) {
    const auto height = std::array{rocks, scales, cracks, pores, moss}.at(index);
    made[index].emplace(shape_side, shape_side, [&](int x, int y) {
      return std::clamp(height((vec2(x, y) + 0.5F) * (2.0F / shape_side) - 1.0F), 0.0F, 1.0F);
    });
  }
  return *made[index];
}

}  // namespace burin::sculpt
