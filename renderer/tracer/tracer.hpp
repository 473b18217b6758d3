#pragma once

#include <cstdint>
#include <memory>

#include "base/rect.hpp"
#include "renderer/geometry/stage.hpp"
#include "renderer/tracer/engine.hpp"

namespace burin::tracer {

enum class Pass { beauty, depth, normal, uv };

/// How the beauty pass shows surfaces: as they are, all as matt clay, or coloured by their normals.
enum class Shading { path, clay, normals };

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
  Shading shading = Shading::path;
  bool shows_masks = false;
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

/// Path traces a stage on one device, with either back end. One thread at a time may use it. Any
/// call may throw DeviceLost; the stage is whole then, and a new tracer carries on from it.
class Tracer {
 public:
  /// The stage must outlive the tracer.
  Tracer(const DeviceOptions& options, const geometry::Stage& stage);
  /// On a device that it shares with others.
  Tracer(std::shared_ptr<Engine> engine, const geometry::Stage& stage);

  Engine& engine() const { return *engine_; }
  const DeviceInfo& device() const { return engine_->device(); }
  Traversal traversal() const { return engine_->traversal(); }
  std::uint64_t allocated_bytes() const { return engine_->allocated_bytes(); }
  std::uint64_t uploaded_bytes() const { return engine_->uploaded_bytes(); }

  /// Brings the device's copy up to date with the stage. After an Error, as when that no longer
  /// fits, the tracer is of no more use.
  void update(const geometry::Changes& changes);

  std::shared_ptr<Film> create_film(int width, int height) {
    return engine_->create_film(width, height);
  }

  /// Compiles what this pass needs, so that its first trace takes no longer than the others.
  void warm_up(Pass pass, bool denoise);
  /// Whether that was done for the shaders that the scene now needs. Edits may call for others.
  bool is_warm() const;

  /// Adds samples `first_sample` and on to `region` of the film; sample 0 replaces what was there.
  /// A data pass has one value a pixel however often it is traced.
  TraceStats trace(Film& film, const View& view, const Rect& region, int first_sample,
                   int sample_count);

  /// The mean of the samples, linear and premultiplied.
  scene::FloatImage read(const Film& film, const View& view, const Readout& readout);

  /// The same with the scene's exposure and tone map, as sRGB.
  scene::ColorImage develop(const Film& film, const View& view, const Readout& readout);

  /// Starts to trace `readout.samples` new samples of its region and to develop them, and waits
  /// only if the device is the CPU. The film, the stage and this tracer are free for more at once.
  std::shared_ptr<Print> start_print(Film& film, const View& view, const Readout& readout);
  /// Waits for that print alone, and reads it back.
  scene::ColorImage collect(const Print& print);

  void simulate_device_loss() { engine_->simulate_device_loss(); }

 private:
  int segments(const View& view) const;
  layout::TraceConstants trace_constants(const View& view, const Rect& region, int first_sample,
                                         int sample_count) const;
  layout::DevelopConstants develop_constants(const View& view, const Readout& readout,
                                             bool as_floats) const;

  const geometry::Stage& stage_;
  std::shared_ptr<Engine> engine_;
  std::unique_ptr<LoadedStage> loaded_;
};

}  // namespace burin::tracer
