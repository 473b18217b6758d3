#pragma once

#include "renderer/tracer/vulkan/kernels.hpp"

namespace burin::tracer::vulkan {

/// Traces paths in waves (Laine et al. 2013): small kernels, with queues between them that keep the
/// living paths packed together. Each wave is one submission, short enough for any watchdog.
class Wavefront {
 public:
  explicit Wavefront(Device& device);

  std::vector<Binding> bindings() const;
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

  Device& device_;
  bool hardware_;
  shaders::Spirv extend_;
  shaders::Spirv shadow_;
  std::uint32_t capacity_;
  Buffer paths_;
  Buffer hits_;
  Buffer shadow_rays_;
  Buffer results_;
  Buffer counters_;
  Buffer counters_readback_;
};

}  // namespace burin::tracer::vulkan
