#include "server/sculpt/blur.hpp"

#include <utility>

#include "server/sculpt/nearby_texels.hpp"

namespace burin::sculpt {
namespace {

constexpr float cells_per_radius = 10;
/// How far the blur reaches, in cells.
constexpr int blur_cells = 4;

/// Binomial along the rows, with the result transposed.
scene::Image<glm::vec2> blur_and_transpose(const scene::Image<glm::vec2>& image) {
  constexpr std::array<float, 2 * blur_cells + 1> taps{1, 8, 28, 56, 70, 56, 28, 8, 1};
  scene::Image<glm::vec2> result(image.height, image.width, glm::vec2(0));
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      for (int from = std::max(x - blur_cells, 0);
           from <= std::min(x + blur_cells, image.width - 1); ++from)
        result.at(y, x) += taps[from - x + blur_cells] * image.at(from, y);
    }
  }
  return result;
}

}  // namespace

template <typename Visit>
void BlurredValues::for_each_cell(const LocalPoint& point, const Visit& visit) const {
  const auto side = static_cast<float>(sums_.width);
  const glm::vec2 place =
      glm::clamp(glm::vec2(point.x, point.y) / cell_size_ + 0.5F * side, 1.0F, side - 1.001F);
  const glm::ivec2 cell = place;
  const auto weights = quadratic_weights(place - glm::vec2(cell));
  for (int y = 0; y < 3; ++y) {
    for (int x = 0; x < 3; ++x) visit(cell.x + x - 1, cell.y + y - 1, weights[x].x * weights[y].y);
  }
}

BlurredValues::BlurredValues(const geometry::PreparedScene& prepared, int object,
                             const MirroredDab& copy, float radius, float texel_size)
    : cell_size_(std::clamp(0.8F * texel_size / radius, 1 / cells_per_radius, 2.0F)) {
  const float reach = 1 + (blur_cells + 1) * cell_size_;
  const int side = 2 * static_cast<int>(reach / cell_size_) + 4;
  sums_ = {side, side, glm::vec2(0)};
  bool is_first = true;
  for_each_texel_near(prepared, object, prepared.displacement(object).map, copy, radius, reach,
                      0.4F * cell_size_, [&](const LocalPoint& point, float value, float weight) {
                        if (std::exchange(is_first, false)) origin_ = value;
                        for_each_cell(point, [&](int x, int y, float share) {
                          sums_.at(x, y) += share * weight * glm::vec2(value - origin_, 1);
                        });
                      });
  sums_ = blur_and_transpose(blur_and_transpose(sums_));
}

float BlurredValues::at(const LocalPoint& point, float fallback) const {
  glm::vec2 sum(0);
  for_each_cell(point, [&](int x, int y, float share) { sum += share * sums_.at(x, y); });
  return sum.y > 1e-12F ? origin_ + sum.x / sum.y : fallback;
}

}  // namespace burin::sculpt
