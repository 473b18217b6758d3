#include "renderer/tracer/still.hpp"

#include "base/limits.hpp"
#include "base/stopwatch.hpp"
#include "renderer/tracer/slicer.hpp"

namespace burin::tracer {
namespace {

/// Small pictures take many samples a call, so that waves are full.
constexpr std::size_t paths_per_call = 1U << 20U;
constexpr int band_rows = 64;
constexpr double first_path_ms = 4e-3;
/// A preview is made this soon, and then after this many times its own cost, or this long.
constexpr double first_preview_ms = 1000;
constexpr double work_per_preview = 50;
constexpr double least_preview_ms = 2000;

}  // namespace

TraceStats StillRenderer::trace(const StillRequest& request, const Rect& region) {
  TraceStats stats;
  Slicer slicer(region, band_rows, first_path_ms);
  double preview_due_ms = first_preview_ms;
  const Stopwatch tracing;
  for (int sample = 0; sample < request.samples;) {
    if (slicer.is_between_sweeps() && request.on_sample) request.on_sample(*tracer_, sample);
    const double done = (sample + slicer.share_swept()) / request.samples;
    const double slice_ms = request.on_slice ? request.on_slice(done) : 0;
    const Slicer::Slice slice =
        slicer.next(slice_ms > 0 ? slicer.pixels_within(slice_ms)
                                 : static_cast<double>(std::max(paths_per_call, region.area())),
                    request.samples - sample);
    const Stopwatch stopwatch;
    stats += tracer_->trace(*film_, request.view, slice.rect, sample, slice.samples);
    slicer.record(slice, stopwatch.milliseconds());
    if (!slicer.is_between_sweeps()) continue;
    sample += slice.samples;

    if (request.on_preview && request.view.pass == Pass::beauty && sample < request.samples &&
        tracing.milliseconds() > preview_due_ms) {
      const Stopwatch previewing;
      request.on_preview(tracer_->post_process(*film_, request.view,
                                               {.region = request.region, .samples = sample}));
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
    tracer_ = std::make_unique<Tracer>(opening_.valid() ? opening_.get() : open_engine(options_),
                                       prepared_);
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

  const PostProcessOptions options{.region = request.region,
                                   .samples = request.samples,
                                   .denoise = request.denoise,
                                   .context = traced};
  if (request.tone_mapped) {
    still.tone_mapped = tracer_->post_process(*film_, request.view, options);
  } else {
    still.linear = tracer_->read(*film_, request.view, options);
  }
  if (request.on_preview && request.view.pass == Pass::beauty)
    request.on_preview(request.tone_mapped ? still.tone_mapped
                                           : tracer_->post_process(*film_, request.view, options));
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
      ++options_.losses;
      if (losses == limits::device_recoveries) throw;
    }
  }
}

Still render_still(const DeviceOptions& options, const geometry::PreparedScene& prepared,
                   const StillRequest& request) {
  return StillRenderer(options, prepared).render(request);
}

}  // namespace burin::tracer
