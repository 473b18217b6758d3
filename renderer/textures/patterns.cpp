#include "renderer/textures/patterns.hpp"

#include <mutex>
#include <numbers>
#include <optional>

#include "base/parallel.hpp"
#include "renderer/scene/fill_json.hpp"
#include "renderer/textures/tiling_noise.hpp"

namespace burin::textures {
namespace {

using glm::ivec2;
using glm::mix;
using glm::smoothstep;
using glm::vec2;
using glm::vec3;

constexpr int pattern_side = 512;
constexpr int thumbnail_side = 128;
constexpr float pi = std::numbers::pi_v<float>;

struct PatternPoint {
  float height;  ///< From 0 to 1.
  vec3 color{1};
};

/// Rises from 0 to 1 over `width`, steeply at first.
float shoulder(float distance, float width) {
  const float rest = 1 - glm::clamp(distance / width, 0.0F, 1.0F);
  return 1 - rest * rest;
}

PatternPoint knurl(vec2 uv) {
  const vec2 diamond = glm::abs(glm::fract(8.0F * vec2(uv.x + uv.y, uv.x - uv.y)) - 0.5F);
  return {std::min(1.15F * (1 - 2 * std::max(diamond.x, diamond.y)), 1.0F)};
}

PatternPoint hexagons(vec2 uv) {
  // Seven columns and four double rows make hexagons that are regular within 1%.
  const vec2 at = uv * vec2(7, 4);
  const auto inside = [](vec2 place) {
    const vec2 offset = glm::abs(glm::fract(place) - 0.5F) * vec2(1, std::numbers::sqrt3_v<float>);
    return 0.5F - std::max(offset.x, 0.5F * offset.x + 0.8660254F * offset.y);
  };
  return {smoothstep(0.02F, 0.11F, std::max(inside(at), inside(at + 0.5F)))};
}

PatternPoint weave(vec2 uv) {
  const vec2 at = 10.0F * uv;
  const auto thread = [&](float across, float along, float turn) {
    const float side = 2.3F * (glm::fract(across) - 0.5F);
    const float over = std::sin(pi * (along + std::floor(across) + turn));
    const float twist = 0.03F * std::sin(2 * pi * (4 * across + 2 * along));
    return (0.62F + 0.33F * over + twist) * std::pow(std::max(1 - side * side, 0.0F), 0.3F);
  };
  const float height = std::max(thread(at.x, at.y, 0), thread(at.y, at.x, 1));
  return {height, vec3(0.5F, 0.37F, 0.21F) *
                      (0.45F + 0.6F * height + 0.12F * tiling_noise(uv, ivec2(20), 3))};
}

PatternPoint brick(vec2 uv) {
  constexpr ivec2 bricks(4, 12);
  vec2 at = uv * vec2(bricks);
  at.x += 0.5F * std::floor(at.y);
  // Each row is half a brick on, so the numbers must repeat in the row's own frame.
  const vec3 random =
      tiling_random({std::floor(at.x - std::floor(at.y / 2)), std::floor(at.y)}, bricks);
  const vec2 within = glm::fract(at) - 0.5F;
  const vec2 corner = glm::abs(within) * vec2(3, 1) - vec2(1.32F, 0.32F);
  const float rough = tiling_noise(uv, ivec2(24), 4);
  const float inside = 0.11F - glm::length(glm::max(corner, 0.0F)) + 0.035F * rough;
  const float face = 0.72F + 0.2F * random.x + 0.16F * (random.y - 0.5F) * within.x + 0.07F * rough;
  const vec3 clay = mix(vec3(0.2F, 0.055F, 0.03F), vec3(0.46F, 0.17F, 0.075F), random.z) *
                    (1 + 0.3F * tiling_noise(uv, ivec2(12), 4, 1));
  return {
      mix(0.12F + 0.06F * rough, face, shoulder(inside, 0.1F)),
      mix(vec3(0.33F, 0.3F, 0.26F) * (1 + 0.3F * rough), clay, smoothstep(0.0F, 0.03F, inside))};
}

PatternPoint wood(vec2 uv) {
  constexpr int planks = 5;
  const float across = uv.x * planks;
  const vec3 random = tiling_random({std::floor(across), 0}, {planks, 1});
  const vec2 shifted = uv + vec2(0, random.x);
  const float rings = glm::fract(7 * across + 2.2F * tiling_noise(shifted, {planks, 2}, 2));
  const float grain = 0.6F * smoothstep(0.0F, 0.75F, rings) * smoothstep(1.0F, 0.75F, rings) +
                      0.35F * tiling_noise(shifted, {90, 4}, 2, 1);
  const float plank = shoulder(0.485F - std::abs(glm::fract(across) - 0.5F), 0.04F);
  return {plank * (0.75F + 0.12F * random.y + 0.13F * grain),
          mix(vec3(0.3F, 0.155F, 0.065F), vec3(0.11F, 0.048F, 0.02F), grain) *
              (0.7F + 0.5F * random.z) * (0.3F + 0.7F * plank)};
}

PatternPoint leather(vec2 uv) {
  const vec2 warped =
      uv + 0.012F * vec2(tiling_noise(uv, ivec2(10), 2), tiling_noise(uv, ivec2(10), 2, 1));
  const float height = 0.62F * shoulder(tiling_cell(warped, ivec2(30)).border, 0.3F) +
                       0.25F * shoulder(tiling_cell(warped, {9, 6}).border, 0.07F) + 0.06F +
                       0.06F * tiling_noise(uv, ivec2(5), 3, 2);
  return {height, vec3(0.19F, 0.075F, 0.032F) * (0.5F + 0.65F * height)};
}

PatternPoint stones(vec2 uv) {
  const float rough = tiling_noise(uv, ivec2(12), 5);
  const TilingCell cell = tiling_cell(uv + 0.005F * rough, {5, 7});
  const float stone = shoulder(cell.border - 0.015F, 0.2F);
  return {0.08F + stone * (0.6F + 0.22F * cell.random.x) + 0.07F * rough,
          mix(vec3(0.12F, 0.105F, 0.085F),
              mix(vec3(0.2F, 0.2F, 0.205F), vec3(0.38F, 0.32F, 0.25F), cell.random.y),
              smoothstep(0.0F, 0.35F, stone)) *
              (1 + 0.35F * rough)};
}

PatternPoint scales(vec2 uv) {
  constexpr ivec2 count(8, 12);
  const vec2 at = uv * vec2(count);
  // Each row lies over the one below it, so the highest that reaches here shows.
  for (int row = static_cast<int>(at.y) + 2; row >= static_cast<int>(at.y); --row) {
    const float across = at.x + 0.5F * static_cast<float>(row % 2);
    const float down = static_cast<float>(row) - at.y;
    const vec2 offset(2 * (glm::fract(across) - 0.5F), std::max(down - 0.45F, 0.0F) / 0.8F);
    const float inside = 0.99F - glm::length(offset);
    if (inside < 0) continue;
    const vec3 random = tiling_random({std::floor(across), row}, count);
    const float height =
        (0.42F + 0.36F * down + 0.1F * random.x) * mix(0.5F, 1.0F, shoulder(inside, 0.16F));
    return {height, mix(vec3(0.045F, 0.075F, 0.1F), vec3(0.11F, 0.15F, 0.17F), random.y) *
                        (0.65F + 0.5F * height + 0.2F * tiling_noise(uv, ivec2(16), 3))};
  }
  return {0.1F, vec3(0.02F, 0.03F, 0.04F)};
}

PatternPoint tread(vec2 uv) {
  const vec2 at = 6.0F * uv;
  vec2 within = glm::fract(at) - 0.5F;
  if ((static_cast<int>(at.x) + static_cast<int>(at.y)) % 2 == 1) within.x = -within.x;
  const float along = (within.x + within.y) / 0.85F;
  return {shoulder(0.2F * (1 - along * along) - std::abs(within.x - within.y), 0.13F)};
}

PatternPoint hammered(vec2 uv) {
  const float distance = tiling_cell(uv, ivec2(9)).distance;
  return {1.5F * distance * distance};
}

PatternPoint moss(vec2 uv) {
  const float clumps = tiling_noise(uv, ivec2(7), 3);
  const float tufts = 1 - tiling_cell(uv + 0.01F * clumps, ivec2(56)).distance;
  const float height = 0.25F + 0.28F * clumps + 0.42F * tufts;
  return {height, mix(vec3(0.018F, 0.04F, 0.006F), vec3(0.15F, 0.23F, 0.025F),
                      glm::clamp(1.3F * height - 0.15F, 0.0F, 1.0F)) *
                      vec3(1 + 0.4F * tiling_noise(uv, ivec2(4), 2, 1), 1, 1)};
}

PatternPoint plaster(vec2 uv) {
  const float patches = smoothstep(-0.08F, 0.08F, tiling_noise(uv, ivec2(8), 4));
  return {0.25F + 0.45F * patches + 0.13F * tiling_noise(uv, ivec2(40), 3, 1),
          vec3(0.68F, 0.64F, 0.56F) * (0.92F + 0.08F * patches)};
}

struct Pattern {
  std::string_view name;
  PatternPoint (*at)(vec2 uv);
  float depth;  ///< In tile widths.
  /// A pattern without one is relief alone, and leaves the material as it is.
  std::optional<float> roughness;
};

constexpr auto patterns = std::to_array<Pattern>({{"knurl", knurl, 0.03F},
                                                  {"hexagons", hexagons, 0.014F},
                                                  {"weave", weave, 0.035F, 0.85F},
                                                  {"brick", brick, 0.022F, 0.85F},
                                                  {"wood", wood, 0.014F, 0.6F},
                                                  {"leather", leather, 0.006F, 0.48F},
                                                  {"stones", stones, 0.05F, 0.8F},
                                                  {"scales", scales, 0.035F, 0.45F},
                                                  {"tread", tread, 0.014F},
                                                  {"hammered", hammered, 0.012F},
                                                  {"moss", moss, 0.035F, 0.95F},
                                                  {"plaster", plaster, 0.008F, 0.9F}});

scene::FillMaps generate(const Pattern& pattern) {
  scene::Image<std::uint16_t> heights(pattern_side, pattern_side);
  scene::ColorImage colors(pattern_side, pattern_side);
  parallel_for(pattern_side, 4, [&](std::size_t row) {
    const int y = static_cast<int>(row);
    for (int x = 0; x < pattern_side; ++x) {
      const PatternPoint point =
          pattern.at((vec2(x, pattern_side - 1 - y) + 0.5F) / float{pattern_side});
      heights.at(x, y) = scene::to_word(point.height);
      colors.at(x, y) = scene::to_srgb(point.color);
    }
  });
  return {.height = std::make_shared<scene::GreyTexture>(std::move(heights)),
          .color = pattern.roughness ? std::make_shared<scene::ColorTexture>(std::move(colors))
                                     : nullptr};
}

const scene::FillMaps& maps_of(std::size_t index) {
  static std::array<std::once_flag, patterns.size()> generated;
  static std::array<scene::FillMaps, patterns.size()> maps;
  std::call_once(generated.at(index), [&] { maps[index] = generate(patterns[index]); });
  return maps[index];
}

}  // namespace

const std::vector<std::string_view>& pattern_names() {
  static const std::vector<std::string_view> names = [] {
    std::vector<std::string_view> all(patterns.size());
    std::ranges::transform(patterns, all.begin(), &Pattern::name);
    return all;
  }();
  return names;
}

void apply_pattern(std::size_t index, scene::Fill& fill) {
  const Pattern& pattern = patterns.at(index);
  fill.maps = maps_of(index);
  fill.pattern = pattern.name;
  fill.channels = {true, fill.maps.color != nullptr, pattern.roughness.has_value(), false};
  fill.color = vec3(1);
  fill.own_colors = true;
  fill.roughness = pattern.roughness.value_or(0.5F);
  fill.depth = scene::usual_size(pattern.depth * fill.size);
}

scene::ColorImage pattern_thumbnail(std::size_t index) {
  const Pattern& pattern = patterns.at(index);
  scene::ColorImage picture(thumbnail_side, thumbnail_side);
  // Less than a tile, so that fine patterns can be told apart.
  constexpr float step = 0.6F / thumbnail_side;
  for (int y = 0; y < thumbnail_side; ++y) {
    for (int x = 0; x < thumbnail_side; ++x) {
      const vec2 uv = step * vec2(x, thumbnail_side - y);
      const PatternPoint point = pattern.at(uv);
      const vec2 rise =
          vec2(pattern.at(uv + vec2(step, 0)).height, pattern.at(uv + vec2(0, step)).height) -
          point.height;
      const vec3 normal = glm::normalize(vec3(-pattern.depth / step * rise, 1));
      const float light = std::max(glm::dot(normal, glm::normalize(vec3(-0.7F, 0.7F, 0.6F))), 0.0F);
      picture.at(x, y) = scene::to_srgb((pattern.roughness ? point.color : vec3(0.3F)) *
                                        (0.2F + 0.2F * point.height + 1.7F * light));
    }
  }
  return picture;
}

}  // namespace burin::textures
