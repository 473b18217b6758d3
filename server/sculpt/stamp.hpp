#pragma once

#include <memory>

#include "protocol/brush.hpp"
#include "server/sculpt/document.hpp"

namespace burin::sculpt {

/// A picture of heights from 0 to 1 that a dab presses into the surface, at every size down to one
/// texel, so that a small dab does not alias.
class Stamp {
 public:
  explicit Stamp(const StampImage& image, bool invert = false);

  glm::vec2 half_extent() const { return half_extent_; }

  /// The size to use for a dab that is this many texels across.
  int level_for(float texels) const;
  /// The longer side runs from -1 to 1, and y is up. It is 0 outside.
  float at(int level, glm::vec2 place) const;
  /// Its own colour there, or its grey if it has none.
  glm::vec3 color_at(int level, glm::vec2 place) const;

 private:
  std::vector<scene::Image<float>> levels_;
  glm::vec2 half_extent_;
  std::shared_ptr<const scene::ColorTexture> colors_;
};

/// The heights of a built-in shape.
const scene::HeightMap& shape_heights(protocol::Shape shape);
/// Whether those are depths, which a dab cuts in unless it is inverted.
inline bool is_sunken(protocol::Shape shape) {
  return shape == protocol::Shape::cracks || shape == protocol::Shape::pores;
}

}  // namespace burin::sculpt
