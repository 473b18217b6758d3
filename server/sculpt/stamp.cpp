#include "server/sculpt/stamp.hpp"

#include "server/sculpt/mirrored_dab.hpp"

namespace burin::sculpt {

using glm::vec2;

Stamp::Stamp(const StampImage& image, bool invert)
    : half_extent_(vec2(image.shape.size()) /
                   static_cast<float>(std::max(image.shape.width(), image.shape.height()))),
      colors_(image.colors) {
  const scene::HeightMap& heights = image.shape;
  scene::Image<float> level(heights.width(), heights.height());
  for (int y = 0; y < level.height; ++y) {
    for (int x = 0; x < level.width; ++x)
      level.at(x, y) = invert ? 1 - heights.at(x, y) : heights.at(x, y);
  }
  levels_.push_back(std::move(level));
  while (levels_.back().pixels.size() > 1) levels_.push_back(scene::halved(levels_.back()));
}

int Stamp::level_for(float texels) const {
  const float excess =
      static_cast<float>(std::max(levels_[0].width, levels_[0].height)) / std::max(texels, 1.0F);
  return std::clamp(static_cast<int>(std::lround(std::log2(excess))), 0,
                    static_cast<int>(levels_.size()) - 1);
}

float Stamp::at(int level, vec2 place) const {
  if (!(std::abs(place.x) < half_extent_.x && std::abs(place.y) < half_extent_.y)) return 0;
  const scene::Image<float>& image = levels_[level];
  // A quadratic B-spline, as a bilinear filter would leave facets where the stamp is magnified.
  const vec2 texel = (0.5F * place / half_extent_ + 0.5F) * vec2(image.width, image.height);
  const glm::ivec2 cell = texel;
  const auto weights = quadratic_weights(texel - vec2(cell));
  float sum = 0;
  for (int i = 0; i < 9; ++i) {
    sum += weights[i % 3].x * weights[i / 3].y *
           image.at(std::clamp(cell.x + i % 3 - 1, 0, image.width - 1),
                    std::clamp(cell.y + i / 3 - 1, 0, image.height - 1));
  }
  return sum;
}

glm::vec3 Stamp::color_at(int level, vec2 place) const {
  if (!colors_) return glm::vec3(at(level, place));
  const float scale = -std::log2(static_cast<float>(levels_[level].width));
  const FourFloats color =
      sample_texture(*colors_, glm::clamp(0.5F * place / half_extent_ + 0.5F, 0.0F, 1.0F), scale,
                     scene::Edges::hold);
  return glm::vec3(color[0], color[1], color[2]) / std::max(color[3], 1e-6F);
}

}  // namespace burin::sculpt
