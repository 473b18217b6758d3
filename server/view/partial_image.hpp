#pragma once

#include "renderer/scene/image.hpp"

namespace burin::view {

/// A picture of part of a view, perhaps traced at a lower resolution.
struct PartialImage {
  scene::ColorImage picture;
  int samples = 0;      ///< 0 for a preview.
  glm::vec2 origin{0};  ///< Where the view's top left corner lies in the picture.
  glm::vec2 scale{1};   ///< Pixels of the picture for one of the view.

  /// The partial image at the view's own resolution.
  scene::ColorImage enlarged(const Rect& region) const;
};

}  // namespace burin::view
