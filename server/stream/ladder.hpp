#pragma once

#include <cstddef>

namespace burin::stream {

/// How well a frame is rendered.
struct Rung {
  int samples = 0;  ///< Paths a pixel, denoised. 0 is a preview, which has no noise and no bounces.
  double shrink = 1;  ///< Pixels of the view along the side of a traced one.

  bool is_preview() const { return samples == 0; }
};

/// Picks the best rung that fits a time budget, from what earlier frames took.
class Ladder {
 public:
  /// A budget of 0 always gives one path a pixel, at full size.
  explicit Ladder(double budget_ms) : budget_ms_(budget_ms) {}

  /// `path_cost` is the time of a path over that of a preview's pixel.
  /// `spent_ms` is what the frame has taken already; it may use up to half of the budget.
  Rung choose(std::size_t pixels, double path_cost, bool allow_paths, double spent_ms = 0) const;
  void record(const Rung& rung, std::size_t traced_pixels, double path_cost, double milliseconds);

 private:
  double budget_ms_;
  double pixel_ms_ = 1e-3;  ///< Of a preview. The first guess suits a slow device.
};

}  // namespace burin::stream
