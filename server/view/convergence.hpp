#pragma once

#include <array>
#include <optional>

#include "base/stopwatch.hpp"
#include "renderer/tracer/slicer.hpp"
#include "renderer/tracer/tracer.hpp"

namespace burin::view {

/// Brings a still picture to its final sample count in slices, so that a stroke never waits long.
/// It traces a preview first, if asked, and then paths; now and then it post-processes what it has.
class Convergence {
 public:
  struct Picture {
    scene::ColorImage pixels;
    int samples;  ///< 0 for the preview.
  };

  /// `pixel_ms` is the time of a preview's pixel so far, which sizes the first slices of a slow
  /// scene.
  Convergence(const tracer::View& view, const Rect& region, int final_samples, bool with_preview,
              double pixel_ms);

  const Rect& region() const { return region_; }
  bool is_done() const { return shown_samples_ == final_samples_; }

  /// Works for about `slice_ms`. The film must be left alone between calls.
  std::optional<Picture> advance(tracer::Tracer& tracer, tracer::Film& film, double slice_ms);

  /// The device's time for a path over that of a preview's pixel, once both are known.
  std::optional<double> path_cost() const;
  /// The mean time of a path over the region; 0 until each pixel has one.
  double path_ms() const { return path_ms_; }

 private:
  enum Phase { previewing, tracing, post_processing, phase_count };

  bool is_worth_showing() const;

  tracer::View view_;
  Rect region_;
  int final_samples_;
  Phase phase_;
  std::array<tracer::Slicer, phase_count> slicers_;
  int samples_ = 0;
  int shown_samples_ = 0;
  scene::ColorImage picture_;
  Stopwatch since_shown_;
  std::array<double, phase_count> total_ms_{};  ///< On the device.
  double path_ms_ = 0;
};

}  // namespace burin::view
