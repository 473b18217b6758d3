#pragma once

#include <array>
#include <optional>

#include "base/stopwatch.hpp"
#include "renderer/tracer/tracer.hpp"

namespace burin::stream {

/// Brings a still picture to its final sample count in slices, so that a stroke never waits long.
/// It traces a preview first, if asked, and then paths; now and then it develops what it has.
class Convergence {
 public:
  struct Picture {
    scene::ColorImage pixels;
    int samples;  ///< 0 for the preview.
  };

  Convergence(const tracer::View& view, const Rect& region, int final_samples, bool with_preview);

  const Rect& region() const { return region_; }
  bool is_done() const { return shown_samples_ == final_samples_; }

  /// Works for about `slice_ms`. The film must be left alone between calls.
  std::optional<Picture> advance(tracer::Tracer& tracer, tracer::Film& film, double slice_ms);

  /// The time of a path over that of a preview's pixel, once both are known.
  std::optional<double> path_cost() const;
  /// The mean time of a path over the region; 0 until each pixel has one.
  double path_ms() const { return path_ms_; }

 private:
  enum Phase { previewing, tracing, developing, phase_count };

  Rect next_slice(double pixels);
  bool is_worth_showing() const;

  tracer::View view_;
  Rect region_;
  int final_samples_;
  Phase phase_;
  glm::ivec2 cursor_{0};  ///< Where this sweep over the region goes on.
  int samples_ = 0;
  int shown_samples_ = 0;
  scene::ColorImage picture_;
  Stopwatch since_shown_;
  std::array<double, phase_count> pixel_ms_{1e-3, 4e-3,
                                            1e-3};  ///< Of late; first guesses are slow.
  std::array<double, phase_count> total_ms_{};
  double path_ms_ = 0;
};

}  // namespace burin::stream
