#include "renderer/tracer/submit_sizer.hpp"

#include <algorithm>
#include <cmath>

#include "renderer/tracer/regions.hpp"

namespace burin::tracer {
namespace {

constexpr double usual_submit_ms = 20;
constexpr int most_halvings = 6;
constexpr double fewest_paths = 4096;
/// No device is taken to be quicker than this, whatever it took for rays that met only the sky.
constexpr double least_segment_ms = 2e-6;
/// For the same reason the estimate falls by at most this factor at a time.
constexpr double slowest_fall = 0.85;

}  // namespace

int blocks_in(const layout::TraceConstants& wave) {
  return divide_up(wave.region.z, layout::BLOCK_SIDE) *
         divide_up(wave.region.w, layout::BLOCK_SIDE);
}

SubmitSizer::SubmitSizer(std::uint32_t capacity, int losses)
    : capacity_(capacity),
      target_ms_(std::ldexp(usual_submit_ms, -std::min(losses, most_halvings))) {}

std::vector<layout::TraceConstants> SubmitSizer::cut_into_waves(
    layout::TraceConstants constants) const {
  using layout::BLOCK_SIDE;
  constants.capacity = capacity_;
  const Rect region = to_rect(constants.region);
  const std::uint32_t end_sample = constants.first_sample + constants.sample_count;

  // Cut the region into parts that fill a wave; a small one takes several samples at a time.
  const double paths =
      std::min<double>(std::max(target_ms_ / segment_ms_, fewest_paths), capacity_);
  const int wave_blocks = static_cast<int>(paths / layout::GROUP_SIZE);
  const int columns = std::min(divide_up(region.width, BLOCK_SIDE), wave_blocks);
  const int width = columns * BLOCK_SIDE;
  const int height = wave_blocks / columns * BLOCK_SIDE;
  std::vector<layout::TraceConstants> waves;
  for (int y = region.y; y < region.bottom(); y += height) {
    for (int x = region.x; x < region.right(); x += width) {
      layout::TraceConstants wave = constants;
      wave.region = to_vector(Rect{x, y, width, height}.clipped(region));
      for (; wave.first_sample < end_sample; wave.first_sample += wave.sample_count) {
        wave.sample_count =
            std::min<std::uint32_t>(end_sample - wave.first_sample, wave_blocks / blocks_in(wave));
        waves.push_back(wave);
      }
    }
  }
  return waves;
}

SubmitSizer::Submit SubmitSizer::next(const layout::TraceConstants& wave, int first_segment,
                                      int segments) const {
  const double paths =
      static_cast<double>(wave.sample_count) * blocks_in(wave) * layout::GROUP_SIZE;
  const double count =
      std::clamp<double>(target_ms_ / (paths * segment_ms_), 1, segments - first_segment);
  return {first_segment, first_segment + static_cast<int>(count), paths};
}

void SubmitSizer::record(const Submit& submit, double device_ms) {
  // Every path has a first segment, so that one took no longer than the whole submission.
  if (submit.first_segment == 0)
    segment_ms_ = std::clamp(device_ms / submit.paths, slowest_fall * segment_ms_, segment_ms_);
  // Some segment took at least the mean. A short submission is mostly overhead, and tells nothing.
  if (device_ms > target_ms_ / 4)
    segment_ms_ = std::max(
        segment_ms_, device_ms / (submit.paths * (submit.end_segment - submit.first_segment)));
  segment_ms_ = std::clamp(segment_ms_, least_segment_ms, usual_submit_ms / fewest_paths);
}

}  // namespace burin::tracer
