// Carries a client's picture through a camera move.
#pragma once

#include <optional>

#include "renderer/scene/camera.hpp"
#include "server/view/partial_image.hpp"

namespace burin::view {

/// A picture whose alpha says how many samples each pixel is worth.
using History = scene::ColorImage;

std::uint8_t encode_worth(float samples);
float decode_worth(std::uint8_t alpha);

/// A small frame, at least 2 pixels each way, with one ray through a known point of each of its
/// pixels.
struct SparseFrame {
  PartialImage colors;
  scene::FloatImage guides;  ///< As Tracer::collect_guides gives them.
  scene::Camera camera;
  Rect region;  ///< Of the view.
};

/// What is traced for one frame of a moving camera.
struct SparseView {
  SparseFrame whole;
  std::optional<SparseFrame> focus;  ///< Denser; see find_focus.
};

/// Moves each pixel of `history` to where the camera of `fresh` sees it, and blends `fresh` in.
/// `last` was taken with the history's camera, which must have the same projection. What was hidden
/// from that camera starts anew, and history loses worth where it is glossy, lies at an edge, or
/// disagrees with `fresh`.
History reproject(const History& history, const SparseView& last, const SparseView& fresh);

}  // namespace burin::view
