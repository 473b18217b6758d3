#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>

#include "server/view/dirty_region.hpp"

namespace burin::view {

/// How well a frame is rendered.
struct Rung {
  int samples = 0;  ///< Paths a pixel, denoised. 0 is a preview, which has no noise and no bounces.
  double shrink = 1;               ///< Pixels of the view along the side of a traced one.
  Extent extent = Extent::window;  ///< For an edit.
  bool reprojects = false;         ///< The frame is sparse, and is blended into the moved picture.

  bool is_preview() const { return samples == 0; }
};

/// The pixels that an edit's frame has, at each Extent.
struct EditPixels {
  std::size_t window;
  std::size_t shadows;
  std::size_t dabs;
};

/// Picks the best rung that fits a time budget, from what earlier frames took. `path_cost` is the
/// time of a path over that of a preview's pixel.
class Ladder {
 public:
  /// A budget of 0 always gives one path a pixel, at full size.
  explicit Ladder(double budget_ms) : budget_ms_(budget_ms) {}

  Rung choose_for_view(std::size_t pixels, double path_cost) const;
  /// A preview that leaves most of the budget to the host, however coarse it must be.
  Rung choose_quick(std::size_t pixels) const;
  /// For a view that would otherwise be a preview. `reprojecting_ms` is the host's time for a
  /// sparse frame. Nothing if that would have too few samples.
  std::optional<Rung> choose_sparse(std::size_t pixels, double path_cost,
                                    double reprojecting_ms) const;
  /// `spent_ms` is what the frame has taken already. It may use up to half of the budget, but never
  /// turns paths into a preview. After a preview in the same stroke, paths come back only if they
  /// are clearly quick enough, or the two would flicker.
  Rung choose_for_edit(const EditPixels& pixels, double path_cost, bool follows_preview,
                       double spent_ms = 0) const;

  void record(const Rung& rung, std::size_t traced_pixels, double path_cost, double milliseconds);
  /// Until a frame is recorded, goes by the mean time of a path over the whole view.
  void guess_from(double path_ms, double path_cost);
  /// The scene has changed, and a preview's pixel may now take this long.
  void expect_at_least(double pixel_ms) { pixel_ms_ = std::max(pixel_ms_, pixel_ms); }
  /// The time of a path, by the frames so far.
  double path_ms(double path_cost) const { return pixel_ms_ * path_cost; }

 private:
  /// How often a preview of these pixels fits into the time that is left.
  double previews_within(std::size_t pixels, double spent_ms) const;

  double budget_ms_;
  double pixel_ms_ = 1e-3;  ///< Of a preview. The first guess suits a slow device.
  enum class Basis { nothing, other_work, frames } basis_ = Basis::nothing;  ///< Of that.
};

}  // namespace burin::view
