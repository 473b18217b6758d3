#pragma once

#include "renderer/tracer/submit_sizer.hpp"
#include "renderer/tracer/vulkan/kernels.hpp"

namespace burin::tracer::vulkan {

/// Traces paths in waves (Laine et al. 2013): small kernels, with queues between them that keep the
/// living paths packed together. A SubmitSizer cuts them into submissions.
class Wavefront {
 public:
  /// `losses` is as in DeviceOptions.
  Wavefront(Device& device, int losses);

  std::vector<Binding> bindings() const;
  /// The largest comes first.
  std::vector<shaders::Spirv> path_shaders() const;

  /// Traces the region and samples in `constants`, with paths of up to `segments` rays.
  TraceStats trace(const Kernels& kernels, const layout::TraceConstants& constants, int segments);
  /// The same without waiting for the device.
  void start(const Kernels& kernels, const layout::TraceConstants& constants, int segments);

 private:
  /// Submits one wave. Its queue counters are copied to `counters_readback_` at `counters_offset`,
  /// and its time is added to `device_ms` as it ends, if those are given.
  Ticket submit(const Kernels& kernels, const layout::TraceConstants& wave, int segments,
                std::optional<std::size_t> counters_offset = std::nullopt,
                const std::shared_ptr<double>& device_ms = nullptr);
  void record_data(VkCommandBuffer commands, const Kernels& kernels,
                   const layout::TraceConstants& wave) const;
  void record_paths(VkCommandBuffer commands, const Kernels& kernels, layout::TraceConstants wave,
                    const SubmitSizer::Submit& part, int segments) const;

  Device& device_;
  bool hardware_;
  shaders::Spirv extend_;
  shaders::Spirv shadow_;
  std::uint32_t capacity_;
  SubmitSizer sizer_;
  Buffer paths_;
  Buffer hits_;
  Buffer shadow_rays_;
  Buffer results_;
  Buffer counters_;
  Buffer counters_readback_;
};

}  // namespace burin::tracer::vulkan
