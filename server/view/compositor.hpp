#pragma once

#include <glm/ext/vector_int4_sized.hpp>
#include <optional>

#include "server/view/dirty_region.hpp"
#include "server/view/reprojection.hpp"

namespace burin::view {

/// The server's copy of what a client shows. New pixels are blended into it, so that a region has
/// no edge and no pixel gets worse than it was.
///
/// Each pixel keeps the difference between what it shows and its preview: the bounce light, soft
/// shadows and smooth edges that path tracing added. A later preview plus that difference matches
/// the path-traced picture around it, and equals it where nothing has changed.
class Compositor {
 public:
  /// Starts anew from a partial image of the whole view.
  void replace(const Rect& view, PartialImage partial);

  /// Starts anew from sparse frames, which later ones can sharpen.
  void replace(const Rect& view, const SparseView& fresh);

  /// Follows the camera, as `reproject` does. The edited regions, in the last view, start anew.
  void move(const SparseView& last, const SparseView& fresh,
            const std::vector<DirtyRegion>& edited);

  /// Blends in a partial image of an edit.
  void blend_edit(const DirtyRegion& dirty, const PartialImage& partial);

  /// Takes a preview of the whole view at full size. Where it differs from the last, the
  /// picture changes with it and loses its worth.
  void take_preview(const scene::ColorImage& preview);
  /// Whether that would change the picture.
  bool follows_preview() const { return follows_preview_; }

  /// Blends in a path-traced picture of the view or of a window, as far as it is the better one.
  void refine(const Rect& region, const scene::ColorImage& picture, int samples, bool is_final);

  const Rect& view() const { return view_; }
  /// Its alpha means nothing.
  scene::ColorImage copy(const Rect& region) const;

 private:
  /// Makes `shown_` and `history_` hold the picture.
  void settle();
  History take_history();
  void expire_around(const scene::Image<int>& changes);
  void soften_differences(const Rect& region, const scene::Image<float>& weights);

  Rect view_;
  std::optional<PartialImage> small_;  ///< Until something needs it at full size.
  std::optional<History> moving_;
  scene::ColorImage shown_;
  /// The difference from the preview, and in w the samples that the pixel is worth.
  scene::Image<glm::i16vec4> history_;
  /// 1 for pixels that an edit has path traced since the last preview; empty for none.
  scene::Image<std::uint8_t> retraced_;
  /// False once the whole view was path traced, with no preview taken.
  bool follows_preview_ = true;
};

}  // namespace burin::view
