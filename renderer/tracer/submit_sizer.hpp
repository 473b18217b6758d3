#pragma once

#include <vector>

#include "shaders/layout.h"

namespace burin::tracer {

/// Cuts tracing into submissions that each keep a GPU busy for a short time, far below any
/// watchdog's limit, whatever the scene and the number of bounces.
///
/// A wave's paths stay in their queues between submissions, so a wave can be cut after any segment.
/// Submissions are sized as if no path ever ended, by the measured time of a segment.
class SubmitSizer {
 public:
  /// Some of the segments of all paths of one wave.
  struct Submit {
    int first_segment;
    int end_segment;
    double paths;
  };

  /// `capacity` is the most paths that the queues hold. Submissions are halved for each of the
  /// `losses` of this device so far, in case their length was the cause.
  SubmitSizer(std::uint32_t capacity, int losses);

  /// Cuts the region and the samples into waves, in the order in which a pixel's samples add up.
  std::vector<layout::TraceConstants> cut_into_waves(layout::TraceConstants constants) const;
  /// The submission that begins at `first_segment`, for paths of up to `segments` rays.
  Submit next(const layout::TraceConstants& wave, int first_segment, int segments) const;
  void record(const Submit& submit, double device_ms);

 private:
  std::uint32_t capacity_;
  double target_ms_;
  /// Of one path: a ray, its shading and its shadow ray. The first guess suits a slow GPU.
  double segment_ms_ = 5e-5;
};

/// The blocks of layout::BLOCK_SIDE pixels that cover a wave's region.
int blocks_in(const layout::TraceConstants& wave);

}  // namespace burin::tracer
