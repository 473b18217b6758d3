#include "renderer/tracer/still.hpp"

#include "base/limits.hpp"
#include "base/stopwatch.hpp"

namespace burin::tracer {
namespace {

/// Small pictures take many samples a call, so that waves are full.
constexpr std::size_t paths_per_call = 1U << 20U;
constexpr int band_rows = 8;
/// A preview is made this soon, and then after this many times its own cost, or this long.
constexpr double first_preview_ms = 1000;
constexpr double work_per_preview = 50;
constexpr double least_preview_ms = 2000;

}  // namespace

TraceStats StillRenderer::trace(const StillRequest& request, const Rect& region) {
  TraceStats stats;
  double paths_per_ms = 0;
  double preview_due_ms = first_preview_ms;
  const Stopwatch tracing;
  for (int sample = 0, row = 0; sample < request.samples;) {
    if (row == 0 && request.on_sample) request.on_sample(*tracer_, sample);
    const double done = (sample + static_cast<double>(row) / region.height) / request.samples;
    const double slice_ms = request.on_slice ? request.on_slice(done) : 0;

    // A slice is some samples of the whole region, or one sample of some rows.
    const auto paths = slice_ms > 0 ? static_cast<std::size_t>(slice_ms * paths_per_ms)
                                    : std::max(paths_per_call, region.area());
    const auto rows = static_cast<int>(std::min<std::size_t>(paths / region.width, region.height));
    const Rect band =
        Rect{region.x, region.y + row, region.width, divide_up(rows + 1, band_rows) * band_rows}
            .clipped(region);
    const auto count = static_cast<int>(std::clamp<std::size_t>(
        band == region ? paths / region.area() : 1, 1, request.samples - sample));
    const Stopwatch slice;
    stats += tracer_->trace(*film_, request.view, band, sample, count);
    // The sky is far quicker than the model, so the estimate rises slowly and falls at once.
    const double measured = static_cast<double>(band.area()) * count / slice.milliseconds();
    paths_per_ms = paths_per_ms > 0 ? std::min(measured, 1.3 * paths_per_ms) : measured / 4;
    row = (row + band.height) % region.height;
    if (row > 0) continue;
    sample += count;

    if (request.on_preview && request.view.pass == Pass::beauty && sample < request.samples &&
        tracing.milliseconds() > preview_due_ms) {
      const Stopwatch previewing;
      request.on_preview(
          tracer_->develop(*film_, request.view, {.region = request.region, .samples = sample}));
      preview_due_ms = tracing.milliseconds() +
                       std::max(work_per_preview * previewing.milliseconds(), least_preview_ms);
    }
  }
  return stats;
}

Still StillRenderer::attempt(const StillRequest& request) {
  Still still;
  const Stopwatch uploading;
  if (!tracer_)
    tracer_ =
        std::make_unique<Tracer>(opening_.valid() ? opening_.get() : open_engine(options_), stage_);
  if (const glm::ivec2 size(request.view.width, request.view.height);
      !film_ || size != film_size_) {
    film_.reset();
    film_ = tracer_->create_film(size.x, size.y);
    film_size_ = size;
  }
  still.upload_ms = uploading.milliseconds();

  const Stopwatch compiling;
  tracer_->warm_up(request.view.pass, request.denoise);
  still.compile_ms = compiling.milliseconds();

  // The denoiser reads around a region, which must still equal that part of the whole picture.
  const Rect traced = request.region.grown(request.denoise ? layout::DENOISE_MARGIN : 0)
                          .clipped({0, 0, request.view.width, request.view.height});
  const Stopwatch tracing;
  still.stats = trace(request, traced);
  still.trace_ms = tracing.milliseconds();

  const Readout readout{.region = request.region,
                        .samples = request.samples,
                        .denoise = request.denoise,
                        .context = traced};
  if (request.tone_mapped) {
    still.tone_mapped = tracer_->develop(*film_, request.view, readout);
  } else {
    still.linear = tracer_->read(*film_, request.view, readout);
  }
  if (request.on_preview && request.view.pass == Pass::beauty)
    request.on_preview(request.tone_mapped ? still.tone_mapped
                                           : tracer_->develop(*film_, request.view, readout));
  still.device = tracer_->device().name;
  still.traversal = tracer_->traversal();
  still.device_bytes = tracer_->allocated_bytes();
  return still;
}

Still StillRenderer::render(const StillRequest& request) {
  for (int losses = 0;; ++losses) {
    try {
      Still still = attempt(request);
      still.device_losses = losses;
      return still;
    } catch (const DeviceLost&) {
      film_.reset();
      tracer_.reset();
      if (losses == limits::device_recoveries) throw;
    }
  }
}

Still render_still(const DeviceOptions& options, const geometry::Stage& stage,
                   const StillRequest& request) {
  return StillRenderer(options, stage).render(request);
}

}  // namespace burin::tracer
