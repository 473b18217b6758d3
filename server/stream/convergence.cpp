#include "server/stream/convergence.hpp"

#include <cmath>
#include <utility>

namespace burin::stream {
namespace {

/// Slices are parts of bands. The denoiser works on a margin too, so its slices are squarer.
constexpr int trace_band_rows = 64;
constexpr int develop_band_rows = 128;
constexpr int column_step = 16;
/// A picture is shown when its samples have grown by this much, but not more often than this.
constexpr double growth_to_show = 1.5;
constexpr double shortest_showing_ms = 100;

}  // namespace

Convergence::Convergence(const tracer::View& view, const Rect& region, int final_samples,
                         bool with_preview)
    : view_(view),
      region_(region),
      final_samples_(final_samples),
      phase_(with_preview ? previewing : tracing),
      picture_(region.width, region.height) {}

Rect Convergence::next_slice(double pixels) {
  const int rows = phase_ == developing ? develop_band_rows : trace_band_rows;
  // Columns beyond the region's width go on into further bands.
  const int all_columns = region_.width * divide_up(region_.height, rows);
  const int columns = static_cast<int>(std::min<double>(pixels / rows, all_columns));
  const int bands = cursor_.x == 0 ? std::max(columns / region_.width, 1) : 1;
  const int width =
      columns >= region_.width ? region_.width : std::max(columns / column_step, 1) * column_step;
  const Rect slice =
      Rect{region_.x + cursor_.x, region_.y + cursor_.y, width, bands * rows}.clipped(region_);
  cursor_.x += slice.width;
  if (cursor_.x == region_.width) cursor_ = {0, (cursor_.y + slice.height) % region_.height};
  return slice;
}

bool Convergence::is_worth_showing() const {
  return samples_ == final_samples_ || (samples_ >= growth_to_show * shown_samples_ &&
                                        since_shown_.milliseconds() >= shortest_showing_ms);
}

std::optional<Convergence::Picture> Convergence::advance(tracer::Tracer& tracer, tracer::Film& film,
                                                         double slice_ms) {
  const Stopwatch stopwatch;
  const double pixels = slice_ms / pixel_ms_[phase_];
  const Rect slice = next_slice(pixels);
  int count = 1;
  tracer::View view = view_;
  view.preview = phase_ == previewing;
  if (phase_ == tracing) {
    // A fast device takes many samples of the whole region in one slice.
    const double sweeps = slice == region_ ? pixels / static_cast<double>(region_.area()) : 1;
    count = static_cast<int>(std::clamp<double>(sweeps, 1, final_samples_ - samples_));
    tracer.trace(film, view, slice, samples_, count);
  } else {
    if (view.preview) tracer.trace(film, view, slice, 0, 1);
    const tracer::Readout readout{.region = slice,
                                  .samples = std::max(samples_, 1),
                                  .denoise = !view.preview,
                                  .context = region_};
    picture_.paste(tracer.develop(film, view, readout), slice.x - region_.x, slice.y - region_.y);
  }

  // The sky is far quicker than the model, so the estimate falls slowly and rises at once.
  const double milliseconds = stopwatch.milliseconds();
  const double measured = milliseconds / (static_cast<double>(slice.area()) * count);
  pixel_ms_[phase_] =
      std::max(measured, std::pow(measured, 0.2) * std::pow(pixel_ms_[phase_], 0.8));
  total_ms_[phase_] += milliseconds;

  if (cursor_ != glm::ivec2(0)) return std::nullopt;
  if (phase_ == tracing) {
    samples_ += count;
    path_ms_ = total_ms_[tracing] / (samples_ * static_cast<double>(region_.area()));
    if (is_worth_showing()) phase_ = developing;
    return std::nullopt;
  }
  phase_ = tracing;
  shown_samples_ = samples_;
  since_shown_ = {};
  return Picture{picture_, samples_};
}

std::optional<double> Convergence::path_cost() const {
  if (samples_ == 0 || total_ms_[previewing] == 0 || cursor_ != glm::ivec2(0)) return std::nullopt;
  return total_ms_[tracing] / (samples_ * total_ms_[previewing]);
}

}  // namespace burin::stream
