#pragma once

#include <functional>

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
};

struct Still {
  scene::FloatImage linear;       ///< Unless tone mapped,
  scene::ColorImage tone_mapped;  ///< and if so.
  std::string device;
  gpu::Traversal traversal{};
  std::uint64_t device_bytes = 0;
  int device_losses = 0;
  double upload_ms = 0;
  double compile_ms = 0;
  double trace_ms = 0;
  TraceStats stats;
};

/// Renders one finished picture. After a lost device it makes a new one and traces the same samples
/// again, so the result is the same.
Still render_still(const gpu::DeviceOptions& options, const geometry::Stage& stage,
                   const StillRequest& request);

}  // namespace burin::tracer
