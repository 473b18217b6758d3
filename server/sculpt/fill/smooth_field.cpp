#include "server/sculpt/fill/smooth_field.hpp"

#include <bitset>
#include <glm/glm.hpp>

namespace burin::sculpt {
namespace {

constexpr int tile_side = scene::HeightMap::tile_side;
constexpr int largest_block = 8;
/// The least cosine between the normals at a block's corners.
constexpr float smooth_cosine = 0.97F;

class SmoothField {
 public:
  SmoothField(const TexelPoints& points, const Tile& wanted, float span, const FieldAt& at,
              Tile& first, Tile& second)
      : points_(points), wanted_(wanted), span_(span), at_(at), first_(first), second_(second) {}

  template <int Side>
  void fill(int x, int y) {
    const int start = y * tile_side + x;
    if constexpr (Side == 1) {
      const glm::vec2 value =
          points_[start].size > 0 && wanted_[start] != 0 ? value_at(start) : glm::vec2(0);
      first_[start] = value.x;
      second_[start] = value.y;
    } else {
      // A block ends with the first texels of the next, but at the tile's edge with its own last.
      const int across = std::min(Side, tile_side - 1 - x);
      const int down = std::min(Side, tile_side - 1 - y);
      const std::array corners{start, start + across, start + down * tile_side,
                               start + down * tile_side + across};
      if (!is_wanted<Side>(start)) return interpolate<Side>(start, {}, {1, 1});
      if (is_smooth(corners))
        return interpolate<Side>(start,
                                 {value_at(corners[0]), value_at(corners[1]), value_at(corners[2]),
                                  value_at(corners[3])},
                                 1.0F / glm::vec2(across, down));
      constexpr int half = Side / 2;
      for (int i = 0; i < 4; ++i) fill<half>(x + i % 2 * half, y + i / 2 * half);
    }
  }

 private:
  template <int Side>
  bool is_wanted(int start) const {
    for (int i = 0; i < Side * Side; ++i) {
      if (wanted_[start + i / Side * tile_side + i % Side] != 0) return true;
    }
    return false;
  }

  bool is_smooth(const std::array<int, 4>& corners) const {
    const TexelPoint& origin = points_[corners[0]];
    return std::ranges::all_of(corners, [&](int corner) {
      const TexelPoint& point = points_[corner];
      const glm::vec3 offset = point.position - origin.position;
      return point.size > 0 && glm::dot(offset, offset) < 2 * span_ * span_ &&
             glm::dot(point.normal, origin.normal) > smooth_cosine;
    });
  }

  glm::vec2 value_at(int texel) {
    if (!is_known_[texel]) known_[texel] = at_(points_[texel]);
    is_known_[texel] = true;
    return known_[texel];
  }

  template <int Side>
  void interpolate(int start, const std::array<glm::vec2, 4>& corners, glm::vec2 step) {
    for (int y = 0; y < Side; ++y) {
      const float down = step.y * static_cast<float>(y);
      const glm::vec2 left = glm::mix(corners[0], corners[2], down);
      const glm::vec2 slope = step.x * (glm::mix(corners[1], corners[3], down) - left);
      float* first = &first_[start + y * tile_side];
      float* second = &second_[start + y * tile_side];
#pragma omp simd
      for (int x = 0; x < Side; ++x) {
        first[x] = left.x + slope.x * static_cast<float>(x);
        second[x] = left.y + slope.y * static_cast<float>(x);
      }
    }
  }

  const TexelPoints& points_;
  const Tile& wanted_;
  float span_;
  const FieldAt& at_;
  Tile& first_;
  Tile& second_;
  std::bitset<tile_texels> is_known_;
  std::array<glm::vec2, tile_texels> known_;
};

}  // namespace

void evaluate_smooth(const TexelPoints& points, const Tile& wanted, float span, const FieldAt& at,
                     Tile& first, Tile& second) {
  SmoothField field(points, wanted, span, at, first, second);
  for (int y = 0; y < tile_side; y += largest_block) {
    for (int x = 0; x < tile_side; x += largest_block) field.fill<largest_block>(x, y);
  }
}

}  // namespace burin::sculpt
