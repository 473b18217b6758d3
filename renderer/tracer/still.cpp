#include "renderer/tracer/still.hpp"

#include "base/limits.hpp"
#include "base/stopwatch.hpp"

namespace burin::tracer {
namespace {

/// Small pictures take many samples a call, so that waves are full.
constexpr std::size_t paths_per_call = 1U << 20U;

Still attempt(const gpu::DeviceOptions& options, const geometry::Stage& stage,
              const StillRequest& request) {
  Still still;
  const Stopwatch uploading;
  Tracer tracer(options, stage);
  const auto film = tracer.create_film(request.view.width, request.view.height);
  still.upload_ms = uploading.milliseconds();

  const Stopwatch compiling;
  tracer.warm_up(request.view.pass, request.denoise);
  still.compile_ms = compiling.milliseconds();

  // The denoiser reads around a region, which must still equal that part of the whole picture.
  const Rect traced = request.region.grown(request.denoise ? layout::DENOISE_MARGIN : 0)
                          .clipped({0, 0, request.view.width, request.view.height});
  const Stopwatch tracing;
  const int batch = static_cast<int>(std::max<std::size_t>(paths_per_call / traced.area(), 1));
  for (int sample = 0; sample < request.samples; sample += batch) {
    if (request.on_sample) request.on_sample(tracer, sample);
    still.stats += tracer.trace(*film, request.view, traced, sample,
                                std::min(batch, request.samples - sample));
  }
  still.trace_ms = tracing.milliseconds();

  const Readout readout{.region = request.region,
                        .samples = request.samples,
                        .denoise = request.denoise,
                        .context = traced};
  if (request.tone_mapped) {
    still.tone_mapped = tracer.develop(*film, request.view, readout);
  } else {
    still.linear = tracer.read(*film, request.view, readout);
  }
  still.device = tracer.device().name;
  still.traversal = tracer.traversal();
  still.device_bytes = tracer.allocated_bytes();
  return still;
}

}  // namespace

Still render_still(const gpu::DeviceOptions& options, const geometry::Stage& stage,
                   const StillRequest& request) {
  for (int losses = 0;; ++losses) {
    try {
      Still still = attempt(options, stage, request);
      still.device_losses = losses;
      return still;
    } catch (const gpu::DeviceLost&) {
      if (losses == limits::device_recoveries) throw;
    }
  }
}

}  // namespace burin::tracer
