#include "renderer/tracer/vulkan/wavefront.hpp"

#include <algorithm>
#include <cstring>

#include "base/limits.hpp"

namespace burin::tracer::vulkan {
namespace {

using layout::BLOCK_SIDE;
using layout::GROUP_SIZE;
using layout::QueueCounter;

constexpr std::size_t most_counters = 2 * (limits::bounces + layout::FREE_GLASS_EVENTS + 3);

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

int blocks_in(const glm::ivec4& region) {
  return divide_up(region.z, BLOCK_SIDE) * divide_up(region.w, BLOCK_SIDE);
}

bool is_data(const layout::TraceConstants& wave) {
  return (wave.flags & layout::PASS_MASK) != layout::PASS_BEAUTY;
}

}  // namespace

Wavefront::Wavefront(Device& device)
    : device_(device),
      hardware_(device.traversal() == Traversal::hardware),
      extend_(hardware_ ? shaders::extend_hardware : shaders::extend),
      shadow_(hardware_ ? shaders::shadow_hardware : shaders::shadow),
      capacity_(capacity_for(device)),
      paths_(make_queue(device, 2 * sizeof(layout::Path) * capacity_)),
      hits_(make_queue(device, sizeof(layout::Hit) * capacity_)),
      shadow_rays_(make_queue(device, sizeof(layout::ShadowRay) * capacity_)),
      results_(make_queue(device, sizeof(layout::PathResult) * capacity_)),
      counters_(device, most_counters * sizeof(QueueCounter),
                VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT,
                Location::device, "the queue counters"),
      counters_readback_(device, counters_.size(), 0, Location::readback, "the queue counters") {}

std::vector<Binding> Wavefront::bindings() const {
  return {Binding::storage(layout::BIND_PATHS, paths_), Binding::storage(layout::BIND_HITS, hits_),
          Binding::storage(layout::BIND_SHADOW_RAYS, shadow_rays_),
          Binding::storage(layout::BIND_RESULTS, results_),
          Binding::storage(layout::BIND_COUNTERS, counters_)};
}

std::vector<shaders::Spirv> Wavefront::path_shaders() const {
  return {shaders::shade, extend_, shadow_, shaders::generate, shaders::accumulate};
}

std::vector<layout::TraceConstants> Wavefront::cut_into_waves(
    layout::TraceConstants constants) const {
  constants.capacity = capacity_;
  const Rect region = to_rect(constants.region);
  const std::uint32_t end_sample = constants.first_sample + constants.sample_count;

  // Cut the region into pieces that fill a wave; a small one takes several samples at a time.
  const int wave_blocks = static_cast<int>(capacity_ / GROUP_SIZE);
  const int columns = std::min(divide_up(region.width, BLOCK_SIDE), wave_blocks);
  const int piece_width = columns * BLOCK_SIDE;
  const int piece_height = wave_blocks / columns * BLOCK_SIDE;
  std::vector<layout::TraceConstants> waves;
  for (int y = region.y; y < region.bottom(); y += piece_height) {
    for (int x = region.x; x < region.right(); x += piece_width) {
      layout::TraceConstants wave = constants;
      wave.region = to_vector(Rect{x, y, piece_width, piece_height}.clipped(region));
      for (; wave.first_sample < end_sample; wave.first_sample += wave.sample_count) {
        wave.sample_count = std::min<std::uint32_t>(end_sample - wave.first_sample,
                                                    wave_blocks / blocks_in(wave.region));
        waves.push_back(wave);
      }
    }
  }
  return waves;
}

TraceStats Wavefront::trace(const Kernels& kernels, const layout::TraceConstants& constants,
                            int segments) {
  TraceStats stats;
  for (const layout::TraceConstants& wave : cut_into_waves(constants)) {
    std::vector<QueueCounter> counters(is_data(wave) ? 1 : 2 * segments + 1);
    const VkBufferCopy copy{.size = counters.size() * sizeof(QueueCounter)};
    stats.device_ms += device_.run([&](VkCommandBuffer commands) {
      record(commands, kernels, wave, segments);
      vkCmdCopyBuffer(commands, counters_.get(), counters_readback_.get(), 1, &copy);
    });
    std::memcpy(counters.data(), counters_readback_.mapped(), copy.size);
    stats.rays += std::uint64_t{wave.sample_count} * wave.region.z * wave.region.w;
    for (std::size_t i = 1; i < counters.size(); ++i) stats.rays += counters[i].count;
  }
  return stats;
}

void Wavefront::start(const Kernels& kernels, const layout::TraceConstants& constants,
                      int segments) {
  for (const layout::TraceConstants& wave : cut_into_waves(constants)) {
    device_.submit([&](VkCommandBuffer commands) { record(commands, kernels, wave, segments); });
  }
}

void Wavefront::record(VkCommandBuffer commands, const Kernels& kernels,
                       layout::TraceConstants wave, int segments) const {
  const int blocks = blocks_in(wave.region);
  if (is_data(wave)) {
    const bool is_depth = (wave.flags & layout::PASS_MASK) == layout::PASS_DEPTH;
    const shaders::Spirv depth = hardware_ ? shaders::probe_depth_hardware : shaders::probe_depth;
    const shaders::Spirv surface = hardware_ ? shaders::probe_hardware : shaders::probe;
    for (std::uint32_t i = 0; i < wave.sample_count; ++i) {
      kernels.dispatch(commands, is_depth ? depth : surface, wave, blocks);
    }
    return;
  }

  const std::uint32_t groups = blocks * wave.sample_count;
  std::vector<QueueCounter> counters(std::size_t{2} * segments + 1, {0, 1, 1, 0});
  counters[0] = {groups, 1, 1, groups * GROUP_SIZE};
  vkCmdUpdateBuffer(commands, counters_.get(), 0, counters.size() * sizeof(QueueCounter),
                    counters.data());
  kernels.dispatch(commands, shaders::generate, wave, static_cast<int>(groups));
  for (wave.segment = 0; std::cmp_less(wave.segment, segments); ++wave.segment) {
    const std::size_t queue = 2 * sizeof(QueueCounter) * wave.segment;
    kernels.dispatch(commands, extend_, wave, counters_, queue);
    kernels.dispatch(commands, shaders::shade, wave, counters_, queue);
    kernels.dispatch(commands, shadow_, wave, counters_, queue + sizeof(QueueCounter));
  }
  kernels.dispatch(commands, shaders::accumulate, wave, blocks);
}

}  // namespace burin::tracer::vulkan
