#include "server/view/convergence.hpp"

#include <utility>

namespace burin::view {
namespace {

/// Slices are parts of bands. The denoiser works on a margin too, so its slices are squarer.
constexpr int trace_band_rows = 64;
constexpr int post_process_band_rows = 128;
constexpr double first_pixel_ms = 1e-3;
constexpr double first_path_cost = 4;
/// An input waits for the slice under way. So a slice is no longer than this, unless it would then
/// have too few pixels to keep the device busy.
constexpr double quick_slice_ms = 2.5;
constexpr double efficient_pixels = 49152;
/// A picture is shown when its samples have grown by this much, but not more often than this.
constexpr double growth_to_show = 1.5;
constexpr double shortest_showing_ms = 100;

}  // namespace

Convergence::Convergence(const tracer::View& view, const Rect& region, int final_samples,
                         bool with_preview, double pixel_ms)
    : view_(view),
      region_(region),
      final_samples_(final_samples),
      phase_(with_preview ? previewing : tracing),
      slicers_{{{region, trace_band_rows, std::max(first_pixel_ms, pixel_ms)},
                {region, trace_band_rows, first_path_cost * std::max(first_pixel_ms, pixel_ms)},
                {region, post_process_band_rows, first_pixel_ms}}},
      picture_(region.width, region.height) {}

bool Convergence::is_worth_showing() const {
  return samples_ == final_samples_ || (samples_ >= growth_to_show * shown_samples_ &&
                                        since_shown_.milliseconds() >= shortest_showing_ms);
}

std::optional<Convergence::Picture> Convergence::advance(tracer::Tracer& tracer, tracer::Film& film,
                                                         double slice_ms) {
  const Stopwatch stopwatch;
  const double traced_before = tracer.engine().tracing_ms();
  tracer::Slicer& slicer = slicers_[phase_];
  const double pixels = std::min(slicer.pixels_within(slice_ms),
                                 std::max(slicer.pixels_within(quick_slice_ms), efficient_pixels));
  const auto [slice, count] =
      slicer.next(pixels, phase_ == tracing ? final_samples_ - samples_ : 1);
  tracer::View view = view_;
  view.preview = phase_ == previewing;
  if (phase_ == tracing) {
    tracer.trace(film, view, slice, samples_, count);
  } else {
    if (view.preview) tracer.trace(film, view, slice, 0, 1);
    const tracer::PostProcessOptions options{.region = slice,
                                             .samples = std::max(samples_, 1),
                                             .denoise = !view.preview,
                                             .context = region_};
    picture_.paste(tracer.post_process(film, view, options), slice.x - region_.x,
                   slice.y - region_.y);
  }

  slicer.record({slice, count}, stopwatch.milliseconds());
  total_ms_[phase_] += tracer.engine().tracing_ms() - traced_before;

  if (!slicer.is_between_sweeps()) return std::nullopt;
  if (phase_ == tracing) {
    samples_ += count;
    path_ms_ = total_ms_[tracing] / (samples_ * static_cast<double>(region_.area()));
    if (is_worth_showing()) phase_ = post_processing;
    return std::nullopt;
  }
  phase_ = tracing;
  shown_samples_ = samples_;
  since_shown_ = {};
  return Picture{picture_, samples_};
}

std::optional<double> Convergence::path_cost() const {
  if (samples_ == 0 || total_ms_[previewing] == 0 || !slicers_[phase_].is_between_sweeps())
    return std::nullopt;
  return total_ms_[tracing] / (samples_ * total_ms_[previewing]);
}

}  // namespace burin::view
