#pragma once

#include "renderer/tracer/kernels.hpp"
#include "renderer/tracer/tracer.hpp"

namespace burin::tracer {

/// Traces paths in waves (Laine et al. 2013): small kernels, with queues between them that keep the
/// living paths packed together. Each wave is one submission, short enough for any watchdog.
class Wavefront {
 public:
  explicit Wavefront(gpu::Device& device);

  std::vector<gpu::Binding> bindings() const;
  /// The largest comes first.
  std::vector<shaders::Spirv> path_shaders() const;

  /// Traces the region and samples in `constants`, with paths of up to `segments` rays.
  TraceStats trace(const Kernels& kernels, const layout::TraceConstants& constants, int segments);
  /// The same without waiting for the device.
  void start(const Kernels& kernels, const layout::TraceConstants& constants, int segments);

 private:
  std::vector<layout::TraceConstants> cut_into_waves(layout::TraceConstants constants) const;
  void record(VkCommandBuffer commands, const Kernels& kernels, layout::TraceConstants wave,
              int segments) const;

  gpu::Device& device_;
  bool hardware_;
  shaders::Spirv extend_;
  shaders::Spirv shadow_;
  std::uint32_t capacity_;
  gpu::Buffer paths_;
  gpu::Buffer hits_;
  gpu::Buffer shadow_rays_;
  gpu::Buffer results_;
  gpu::Buffer counters_;
  gpu::Buffer counters_readback_;
};

}  // namespace burin::tracer
