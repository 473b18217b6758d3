#pragma once

#include <functional>
#include <future>

#include "renderer/tracer/tracer.hpp"

namespace burin::tracer {

struct StillRequest {
  View view;
  Rect region;
  int samples = 1;
  bool denoise = false;
  bool tone_mapped = false;
  /// Called before each batch of samples, with the first of them.
  std::function<void(Tracer&, int sample)> on_sample;
  /// Called before each slice of work, with the share that is done. It returns the milliseconds
  /// that the slice should take, or 0 for what suits the device. The pixels are the same either
  /// way.
  std::function<double(double done)> on_slice;
  /// Gets the beauty pass as it is so far, now and then.
  std::function<void(scene::ColorImage)> on_preview;
};

struct Still {
  scene::FloatImage linear;       ///< Unless tone mapped,
  scene::ColorImage tone_mapped;  ///< and if so.
  std::string device;
  Traversal traversal{};
  std::uint64_t device_bytes = 0;
  int device_losses = 0;
  double upload_ms = 0;
  double compile_ms = 0;
  double trace_ms = 0;
  TraceStats stats;
};

/// Renders finished pictures of one prepared scene, which must outlive it. After a lost device it
/// makes a new one and traces the same samples again, so the result is the same.
class StillRenderer {
 public:
  /// `opening` is the first device, if the caller has begun to open it while the scene loaded.
  StillRenderer(DeviceOptions options, const geometry::PreparedScene& prepared,
                std::future<std::shared_ptr<Engine>> opening = {})
      : options_(std::move(options)), prepared_(prepared), opening_(std::move(opening)) {}

  Still render(const StillRequest& request);

 private:
  Still attempt(const StillRequest& request);
  TraceStats trace(const StillRequest& request, const Rect& region);

  DeviceOptions options_;
  const geometry::PreparedScene& prepared_;
  std::future<std::shared_ptr<Engine>> opening_;
  std::unique_ptr<Tracer> tracer_;
  std::shared_ptr<Film> film_;
  glm::ivec2 film_size_{0};
};

/// For one picture.
Still render_still(const DeviceOptions& options, const geometry::PreparedScene& prepared,
                   const StillRequest& request);

}  // namespace burin::tracer
