#include "server/view/ladder.hpp"

#include <algorithm>
#include <cmath>

namespace burin::view {
namespace {

/// One denoised path a pixel flickers, so only a stroke that would otherwise be late gets so few.
constexpr int fewest_samples = 2;
constexpr int most_samples = 16;
/// Sizes come in steps, or the picture would shimmer from frame to frame.
constexpr double steps_per_halving = 4;
constexpr double most_shrink = 64;
/// Slight blur is more of a loss than a frame that is this much late.
constexpr double overrun_at_full_size = 1.25;
/// A preview is more of a loss than a path-traced frame that is this much late.
constexpr double overrun_for_paths = 2.25;
/// After a preview, paths come back only if they are well within that.
constexpr double overrun_after_preview = 1.5;
/// A later frame has more dabs, and so is later still. If that and the host's time together exceed
/// this share of the budget, they get one path a pixel.
constexpr double share_for_dabs = 0.8;
/// A fast device goes to latency first: the window and further samples are only for frames that
/// still take no more than these shares of the budget. With the usual budgets, a stroke is then
/// answered within half a frame of a 60 Hz screen, and a camera move within a whole one.
constexpr double quick_edit_share = 0.2;
constexpr double quick_view_share = 0.28;
/// A camera move gives up this much resolution to be quick. Beyond that it takes the whole budget.
constexpr double quick_view_shrink = 2.38;
/// A sparse frame has no more pixels than this, as the host's work grows with them. At the second
/// size it has too few to be of use.
constexpr double least_sparse_shrink = 1.5;
constexpr double most_sparse_shrink = 10;
/// It is quick only if it then still has this many paths, or all that it may have.
constexpr double quick_sparse_paths = 80'000;
/// The rest of the budget is for encoding the whole view.
constexpr double share_for_moves = 0.78;
/// Near shadows may fill this share of the budget, so that frames do not wait for each other.
constexpr double share_for_shadows = 0.6;
/// A brush is on the model, which takes longer than a mean that includes the sky.
constexpr double model_over_mean = 2;

int samples_within(double paths) {
  return static_cast<int>(std::min<double>(paths, most_samples));
}

Rung preview_within(double previews, Extent extent) {
  if (previews * overrun_at_full_size >= 1) return {.extent = extent};
  const double steps = std::ceil(-0.5 * std::log2(previews) * steps_per_halving);
  return {.shrink = std::min(std::exp2(steps / steps_per_halving), most_shrink), .extent = extent};
}

}  // namespace

double Ladder::previews_within(std::size_t pixels, double spent_ms) const {
  return std::max(budget_ms_ - spent_ms, budget_ms_ / 2) /
         (pixel_ms_ * static_cast<double>(std::max<std::size_t>(pixels, 1)));
}

Rung Ladder::choose_for_view(std::size_t pixels, double path_cost) const {
  if (budget_ms_ == 0) return {.samples = 1};
  const double previews = previews_within(pixels, 0);
  const int samples = samples_within(quick_view_share * previews / path_cost);
  if (samples >= fewest_samples) return {samples};
  const Rung quick = choose_quick(pixels);
  if (quick.shrink <= quick_view_shrink) return quick;
  return {.shrink = std::max(preview_within(previews, Extent::window).shrink, quick_view_shrink)};
}

Rung Ladder::choose_quick(std::size_t pixels) const {
  return preview_within(quick_view_share * previews_within(pixels, 0), Extent::window);
}

std::optional<Rung> Ladder::choose_sparse(std::size_t pixels, double path_cost,
                                          double reprojecting_ms) const {
  const auto shrink_within = [&](double milliseconds) {
    return std::max(std::sqrt(path_ms(path_cost) * static_cast<double>(pixels) / milliseconds),
                    least_sparse_shrink);
  };
  const double quick_ms = quick_view_share * budget_ms_;
  const bool is_quick = (quick_ms >= quick_sparse_paths * path_ms(path_cost) ||
                         shrink_within(quick_ms) == least_sparse_shrink) &&
                        2 * reprojecting_ms <= quick_ms;
  const double shrink = shrink_within(
      is_quick ? quick_ms : std::max(share_for_moves * budget_ms_ - reprojecting_ms, quick_ms));
  if (shrink > most_sparse_shrink) return std::nullopt;
  return Rung{.samples = 1, .shrink = shrink, .reprojects = true};
}

Rung Ladder::choose_for_edit(const EditPixels& pixels, double path_cost, bool follows_preview,
                             double spent_ms) const {
  if (budget_ms_ == 0) return {.samples = 1};
  const auto samples_for = [&](std::size_t count, double share) {
    return samples_within(share * previews_within(count, spent_ms) / path_cost);
  };
  if (const int samples = samples_for(pixels.window, quick_edit_share); samples >= fewest_samples)
    return {.samples = samples};
  if (const int samples = samples_for(pixels.shadows, quick_edit_share); samples >= fewest_samples)
    return {.samples = samples, .extent = Extent::shadows};
  if (samples_for(pixels.shadows, share_for_shadows) >= fewest_samples)
    return {.samples = fewest_samples, .extent = Extent::shadows};
  if (share_for_dabs * previews_within(pixels.dabs, spent_ms / share_for_dabs) >=
      fewest_samples * path_cost)
    return {.samples = fewest_samples, .extent = Extent::dabs};
  // A preview would not win back the time that is spent already.
  if ((follows_preview ? overrun_after_preview : overrun_for_paths) *
          previews_within(pixels.dabs, 0) >=
      path_cost)
    return {.samples = 1, .extent = Extent::dabs};

  const Rung window = preview_within(previews_within(pixels.window, spent_ms), Extent::window);
  return window.shrink == 1 ? window
                            : preview_within(previews_within(pixels.dabs, spent_ms), Extent::dabs);
}

void Ladder::guess_from(double path_ms, double path_cost) {
  if (basis_ == Basis::frames || !(path_ms > 0)) return;
  pixel_ms_ = model_over_mean * path_ms / path_cost;
  basis_ = Basis::other_work;
}

void Ladder::record(const Rung& rung, std::size_t traced_pixels, double path_cost,
                    double milliseconds) {
  const double work =
      static_cast<double>(traced_pixels) * (rung.is_preview() ? 1 : rung.samples * path_cost);
  // A geometric mean crosses orders of magnitude in a few frames, and one slow frame moves it
  // little. The first guess is worth nothing once anything has been measured.
  const double weight = basis_ == Basis::nothing ? 1 : 0.35;
  if (!(work > 0 && milliseconds > 0)) return;
  pixel_ms_ *= std::pow(milliseconds / (work * pixel_ms_), weight);
  basis_ = Basis::frames;
}

}  // namespace burin::view
