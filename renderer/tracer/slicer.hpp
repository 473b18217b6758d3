#pragma once

#include <glm/vec2.hpp>

#include "base/rect.hpp"

namespace burin::tracer {

/// Sweeps over a region again and again, in slices that each take about as long as is asked for, so
/// that other work never waits long for the device. It learns the cost of a pixel as it goes.
class Slicer {
 public:
  /// Several samples of the whole region, or one sample of a part.
  struct Slice {
    Rect rect;
    int samples;
  };

  /// Slices are parts of bands of `band_rows`. `pixel_ms` is the first guess, and should be slow.
  Slicer(const Rect& region, int band_rows, double pixel_ms)
      : region_(region), band_rows_(band_rows), pixel_ms_(pixel_ms) {}

  /// The samples of pixels that fit in this time.
  double pixels_within(double milliseconds) const { return milliseconds / pixel_ms_; }
  /// Takes the next slice, with about this many samples of pixels.
  Slice next(double pixels, int most_samples);
  void record(const Slice& slice, double milliseconds);

  bool is_between_sweeps() const { return cursor_ == glm::ivec2(0); }
  /// How much of the sweep under way has been taken, from 0 to 1.
  double share_swept() const;

 private:
  Rect region_;
  int band_rows_;
  double pixel_ms_;
  glm::ivec2 cursor_{0};  ///< Where the sweep goes on, within the region.
};

}  // namespace burin::tracer
