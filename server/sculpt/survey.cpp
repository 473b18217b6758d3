#include "server/sculpt/survey.hpp"

#include <bit>
#include <utility>

#include "renderer/geometry/texel_frame.hpp"

namespace burin::sculpt {
namespace {

constexpr float cells_per_radius = 10;
/// How far the blur reaches, in cells.
constexpr int blur_cells = 4;

/// Calls `visit(point, value, weight)` for texels about `spacing` apart and within `reach`, both in
/// radii. A weight is the area that the texel stands for, and fades out towards the reach.
template <typename Visit>
void survey(const geometry::Stage& stage, int object, const Touch& touch, float radius, float reach,
            float spacing, const Visit& visit) {
  const scene::Displacement& displacement = stage.displacement(object);
  const scene::HeightMap& map = displacement.map;
  for_each_prism_near(
      stage, object, touch.centre, reach * radius, [&](std::uint32_t, const layout::Prism& prism) {
        const geometry::Footprint triangle = geometry::footprint(prism);
        const std::optional<geometry::TexelFrame> frame = geometry::texel_frame(triangle);
        if (!frame) return;
        const LocalPrism local(touch, radius, prism, displacement);
        // Neighbours mostly get the same power of two, and then share one lattice.
        const float texel = geometry::texel_size(prism) / radius;
        const auto stride = static_cast<int>(
            std::bit_floor(static_cast<unsigned>(std::clamp(spacing / texel, 1.0F, 1024.0F))));
        const float area = texel * texel * static_cast<float>(stride * stride);
        geometry::for_each_row(
            triangle, 0, geometry::texel_bounds(triangle, 0), [&](int y, int begin, int end) {
              if ((y & (stride - 1)) != 0) return;
              for (int x = (begin + stride - 1) & -stride; x < end; x += stride) {
                const glm::vec3 b = frame->weights(glm::vec2(x, y));
                const float value =
                    map.at(scene::wrap(x, map.width()), scene::wrap(y, map.height()));
                const LocalPoint point = local.at(b.x, b.y, b.z, value);
                const float inside =
                    1 -
                    (point.x * point.x + point.y * point.y + point.z * point.z) / (reach * reach);
                if (inside > 0)
                  visit(point, value,
                        area * facing_weight(point.facing) * std::min(4 * inside, 1.0F));
              }
            });
      });
}

/// Binomial along the rows, with the result turned over its diagonal.
scene::Image<glm::vec2> blur_and_turn(const scene::Image<glm::vec2>& image) {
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

Plane fit_plane(const geometry::Stage& stage, int object, const Touch& touch, float radius) {
  glm::dmat3 moments(0);
  glm::dvec3 heights(0);
  survey(stage, object, touch, radius, 1, 0.08F, [&](const LocalPoint& point, float, float weight) {
    const glm::dvec3 terms(point.x, point.y, 1);
    const double share = weight * (1 - point.x * point.x - point.y * point.y);
    moments += glm::outerProduct(terms, share * terms);
    heights += share * point.z * terms;
  });
  if (!(moments[2][2] > 0)) return {};
  // A little stiffness settles the slope where the texels are few or in a line.
  moments[0][0] += 1e-4 * moments[2][2];
  moments[1][1] += 1e-4 * moments[2][2];
  const glm::vec3 fit = glm::inverse(moments) * heights;
  return {fit.z, glm::vec2(fit)};
}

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

BlurredValues::BlurredValues(const geometry::Stage& stage, int object, const Touch& touch,
                             float radius, float texel_size)
    : cell_size_(std::clamp(0.8F * texel_size / radius, 1 / cells_per_radius, 2.0F)) {
  const float reach = 1 + (blur_cells + 1) * cell_size_;
  const int side = 2 * static_cast<int>(reach / cell_size_) + 4;
  sums_ = {side, side, glm::vec2(0)};
  bool is_first = true;
  survey(stage, object, touch, radius, reach, 0.4F * cell_size_,
         [&](const LocalPoint& point, float value, float weight) {
           if (std::exchange(is_first, false)) origin_ = value;
           for_each_cell(point, [&](int x, int y, float share) {
             sums_.at(x, y) += share * weight * glm::vec2(value - origin_, 1);
           });
         });
  sums_ = blur_and_turn(blur_and_turn(sums_));
}

float BlurredValues::at(const LocalPoint& point, float fallback) const {
  glm::vec2 sum(0);
  for_each_cell(point, [&](int x, int y, float share) { sum += share * sums_.at(x, y); });
  return sum.y > 1e-12F ? origin_ + sum.x / sum.y : fallback;
}

}  // namespace burin::sculpt
