#include "server/stream/ladder.hpp"

#include <algorithm>
#include <cmath>

namespace burin::stream {
namespace {

/// One denoised path a pixel flickers, and looks worse than a preview.
constexpr int fewest_samples = 2;
constexpr int most_samples = 16;
/// Sizes come in steps, or the picture would shimmer from frame to frame.
constexpr double steps_per_halving = 4;
constexpr double most_shrink = 64;
/// Slight blur is more of a loss than a frame that is this much late.
constexpr double overrun_at_full_size = 1.25;

}  // namespace

Rung Ladder::choose(std::size_t pixels, double path_cost, bool allow_paths, double spent_ms) const {
  if (budget_ms_ == 0) return {.samples = 1};
  const double previews = std::max(budget_ms_ - spent_ms, budget_ms_ / 2) /
                          (pixel_ms_ * static_cast<double>(std::max<std::size_t>(pixels, 1)));
  if (allow_paths && previews >= fewest_samples * path_cost) {
    return {.samples = static_cast<int>(std::min<double>(previews / path_cost, most_samples))};
  }
  if (previews * overrun_at_full_size >= 1) return {};
  const double steps = std::ceil(-0.5 * std::log2(previews) * steps_per_halving);
  return {.shrink = std::min(std::exp2(steps / steps_per_halving), most_shrink)};
}

void Ladder::record(const Rung& rung, std::size_t traced_pixels, double path_cost,
                    double milliseconds) {
  const double work =
      static_cast<double>(traced_pixels) * (rung.is_preview() ? 1 : rung.samples * path_cost);
  // A geometric mean crosses orders of magnitude in a few frames, and one slow frame moves it
  // little.
  constexpr double weight = 0.35;
  if (work > 0 && milliseconds > 0)
    pixel_ms_ *= std::pow(milliseconds / (work * pixel_ms_), weight);
}

}  // namespace burin::stream
