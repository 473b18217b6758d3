#include "renderer/tracer/vulkan/wavefront.hpp"

#include <algorithm>
#include <cstring>

#include "base/limits.hpp"

namespace burin::tracer::vulkan {
namespace {

using layout::GROUP_SIZE;
using layout::QueueCounter;

constexpr std::size_t most_counters = 2 * (limits::bounces + layout::FREE_GLASS_EVENTS + 3);
/// The device starts on one wave while the host reads the counters of the last.
constexpr std::size_t waves_in_flight = 2;

/// A GPU needs many paths to be busy. On a CPU the queues had better stay in the cache.
std::uint32_t capacity_for(const Device& device) {
  switch (device.info().kind) {
    case DeviceKind::discrete:
      return 1U << 20U;
    case DeviceKind::software:
      return 1U << 16U;
    default:
      return 1U << 18U;
  }
}

Buffer make_queue(Device& device, std::size_t bytes) {
  return {device, bytes, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, Location::device,
          "the paths in flight"};
}

bool is_data(const layout::TraceConstants& wave) {
  return (wave.flags & layout::PASS_MASK) != layout::PASS_BEAUTY;
}

}  // namespace

Wavefront::Wavefront(Device& device, int losses)
    : device_(device),
      hardware_(device.traversal() == Traversal::hardware),
      extend_(hardware_ ? shaders::extend_hardware : shaders::extend),
      shadow_(hardware_ ? shaders::shadow_hardware : shaders::shadow),
      capacity_(capacity_for(device)),
      sizer_(capacity_, losses),
      paths_(make_queue(device, 2 * sizeof(layout::Path) * capacity_)),
      hits_(make_queue(device, sizeof(layout::Hit) * capacity_)),
      shadow_rays_(make_queue(device, sizeof(layout::ShadowRay) * capacity_)),
      results_(make_queue(device, sizeof(layout::PathResult) * capacity_)),
      counters_(device, most_counters * sizeof(QueueCounter),
                VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT,
                Location::device, "the queue counters"),
      counters_readback_(device, waves_in_flight * counters_.size(), 0, Location::readback,
                         "the queue counters") {}

std::vector<Binding> Wavefront::bindings() const {
  return {Binding::storage(layout::BIND_PATHS, paths_), Binding::storage(layout::BIND_HITS, hits_),
          Binding::storage(layout::BIND_SHADOW_RAYS, shadow_rays_),
          Binding::storage(layout::BIND_RESULTS, results_),
          Binding::storage(layout::BIND_COUNTERS, counters_)};
}

std::vector<shaders::Spirv> Wavefront::path_shaders() const {
  return {shaders::shade, extend_, shadow_, shaders::generate, shaders::accumulate};
}

TraceStats Wavefront::trace(const Kernels& kernels, const layout::TraceConstants& constants,
                            int segments) {
  const std::vector<layout::TraceConstants> waves = sizer_.cut_into_waves(constants);
  const auto offset_of = [&](std::size_t wave) {
    return wave % waves_in_flight * counters_.size();
  };
  const auto device_ms = std::make_shared<double>(0);
  std::vector<Ticket> tickets;
  TraceStats stats;
  for (std::size_t i = 0; i < waves.size(); ++i) {
    while (tickets.size() < std::min(i + waves_in_flight, waves.size()))
      tickets.push_back(
          submit(kernels, waves[tickets.size()], segments, offset_of(tickets.size()), device_ms));
    device_.wait(tickets[i]);
    stats.rays += std::uint64_t{waves[i].sample_count} * waves[i].region.z * waves[i].region.w;
    if (is_data(constants)) continue;
    std::vector<QueueCounter> counters(std::size_t{2} * segments + 1);
    std::memcpy(counters.data(), counters_readback_.mapped() + offset_of(i),
                counters.size() * sizeof(QueueCounter));
    for (const QueueCounter& counter : std::span(counters).subspan(1)) stats.rays += counter.count;
  }
  stats.device_ms = *device_ms;
  return stats;
}

void Wavefront::start(const Kernels& kernels, const layout::TraceConstants& constants,
                      int segments) {
  for (const layout::TraceConstants& wave : sizer_.cut_into_waves(constants))
    submit(kernels, wave, segments);
}

Ticket Wavefront::submit(const Kernels& kernels, const layout::TraceConstants& wave, int segments,
                         std::optional<std::size_t> counters_offset,
                         const std::shared_ptr<double>& device_ms) {
  if (is_data(wave)) segments = 1;
  for (int segment = 0; segment < segments;) {
    const SubmitSizer::Submit part = sizer_.next(wave, segment, segments);
    segment = part.end_segment;
    const auto record = [&](VkCommandBuffer commands) {
      if (is_data(wave)) return record_data(commands, kernels, wave);
      record_paths(commands, kernels, wave, part, segments);
      if (!counters_offset || segment < segments) return;
      const VkBufferCopy copy{.dstOffset = *counters_offset,
                              .size = (2 * segments + 1) * sizeof(QueueCounter)};
      vkCmdCopyBuffer(commands, counters_.get(), counters_readback_.get(), 1, &copy);
    };
    device_.submit(record, Work::tracing, [this, part, device_ms](double milliseconds) {
      sizer_.record(part, milliseconds);
      if (device_ms) *device_ms += milliseconds;
    });
  }
  return device_.last_ticket();
}

void Wavefront::record_data(VkCommandBuffer commands, const Kernels& kernels,
                            const layout::TraceConstants& wave) const {
  const bool is_depth = (wave.flags & layout::PASS_MASK) == layout::PASS_DEPTH;
  const shaders::Spirv depth = hardware_ ? shaders::probe_depth_hardware : shaders::probe_depth;
  const shaders::Spirv surface = hardware_ ? shaders::probe_hardware : shaders::probe;
  for (std::uint32_t i = 0; i < wave.sample_count; ++i)
    kernels.dispatch(commands, is_depth ? depth : surface, wave, blocks_in(wave));
}

void Wavefront::record_paths(VkCommandBuffer commands, const Kernels& kernels,
                             layout::TraceConstants wave, const SubmitSizer::Submit& part,
                             int segments) const {
  if (part.first_segment == 0) {
    const std::uint32_t groups = blocks_in(wave) * wave.sample_count;
    std::vector<QueueCounter> counters(std::size_t{2} * segments + 1, {0, 1, 1, 0});
    counters[0] = {groups, 1, 1, groups * GROUP_SIZE};
    vkCmdUpdateBuffer(commands, counters_.get(), 0, counters.size() * sizeof(QueueCounter),
                      counters.data());
    kernels.dispatch(commands, shaders::generate, wave, static_cast<int>(groups));
  }
  for (wave.segment = part.first_segment; std::cmp_less(wave.segment, part.end_segment);
       ++wave.segment) {
    const std::size_t queue = 2 * sizeof(QueueCounter) * wave.segment;
    kernels.dispatch(commands, extend_, wave, counters_, queue);
    kernels.dispatch(commands, shaders::shade, wave, counters_, queue);
    kernels.dispatch(commands, shadow_, wave, counters_, queue + sizeof(QueueCounter));
  }
  if (part.end_segment == segments)
    kernels.dispatch(commands, shaders::accumulate, wave, blocks_in(wave));
}

}  // namespace burin::tracer::vulkan
