#pragma once

#include <cstdint>
#include <memory>

#include "base/rect.hpp"
#include "renderer/geometry/stage.hpp"
#include "renderer/gpu/device_info.hpp"

namespace burin::tracer {

enum class Pass { beauty, depth, normal, uv };

/// What a picture shows. A pixel's samples depend on this and on nothing else.
struct View {
  scene::Camera camera;
  int width = 0;
  int height = 0;
  Pass pass = Pass::beauty;
  int bounces = 0;
  std::uint32_t seed = 0;
  /// Direct light and unshadowed sky: no noise, and two rays a pixel.
  bool preview = false;
  bool transparent = false;
};

/// What to take from a film.
struct Readout {
  Rect region;
  int samples = 1;
  /// The denoiser fades out as the samples grow.
  bool denoise = false;
  /// Pixels beyond the region that have these samples too, and that the denoiser may thus read.
  Rect context;
};

struct TraceStats {
  std::uint64_t rays = 0;
  double device_ms = 0;

  TraceStats& operator+=(const TraceStats& other) {
    rays += other.rays;
    device_ms += other.device_ms;
    return *this;
  }
};

/// Device memory in which samples add up. It must not outlive its tracer.
class Film;

/// Path traces a stage on one Vulkan device. One thread at a time may use it. Any call may throw
/// gpu::DeviceLost; the stage is whole then, and a new tracer carries on from it.
class Tracer {
 public:
  /// The stage must outlive the tracer.
  Tracer(const gpu::DeviceOptions& options, const geometry::Stage& stage);
  ~Tracer();
  Tracer(const Tracer&) = delete;
  Tracer& operator=(const Tracer&) = delete;

  const gpu::DeviceInfo& device() const;
  gpu::Traversal traversal() const;
  std::uint64_t allocated_bytes() const;
  std::uint64_t uploaded_bytes() const;
  /// The time that the device has worked so far, by its own timestamps.
  double busy_ms() const;

  /// Brings the device's copy up to date with the stage.
  void update(const geometry::Changes& changes);

  /// A film for views up to this size. Throws an Error that gives the size if it does not fit.
  std::shared_ptr<Film> create_film(int width, int height);

  /// Compiles what this pass needs, so that its first trace takes no longer than the others.
  void warm_up(Pass pass, bool denoise);

  /// Adds samples `first_sample` and on to `region` of the film; sample 0 replaces what was there.
  /// A data pass has one value a pixel however often it is traced.
  TraceStats trace(const Film& film, const View& view, const Rect& region, int first_sample,
                   int sample_count);

  /// The mean of the samples, linear and premultiplied.
  scene::FloatImage read(const Film& film, const View& view, const Readout& readout);

  /// The same with the scene's exposure and tone map, as sRGB.
  scene::ColorImage develop(const Film& film, const View& view, const Readout& readout);

  /// Makes every later call throw gpu::DeviceLost, so that recovery can be tested.
  void simulate_device_loss();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace burin::tracer
