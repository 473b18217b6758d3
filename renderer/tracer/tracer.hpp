#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "base/rect.hpp"
#include "renderer/geometry/prepared_scene.hpp"
#include "renderer/tracer/engine.hpp"

namespace burin::tracer {

enum class Pass { beauty, depth, normal, uv, albedo };

/// How the beauty pass shows surfaces: as they are, all as matt clay that is lit from the
/// camera, or coloured by their normals.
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
  /// For the sparse frames of a moving camera. All rays pass this far from their pixel's centre, in
  /// pixels. At glass they take the likelier way, as the other would show as speckles.
  std::optional<glm::vec2> sample_offset;
  bool shows_layer_masks = false;
};

/// What to take from a film.
struct PostProcessOptions {
  Rect region;
  int samples = 1;
  /// The denoiser fades out as the samples grow.
  bool denoise = false;
  /// Pixels beyond the region that have these samples too, and that the denoiser may thus read.
  Rect context;
};

/// Path traces a prepared scene on one device, with either back end. One thread at a time may use
/// it. Any call may throw DeviceLost; the prepared scene is whole then, and a new tracer carries on
/// from it.
class Tracer {
 public:
  /// The prepared scene must outlive the tracer.
  Tracer(const DeviceOptions& options, const geometry::PreparedScene& prepared);
  /// On a device that it shares with others.
  Tracer(std::shared_ptr<Engine> engine, const geometry::PreparedScene& prepared);

  Engine& engine() const { return *engine_; }
  const DeviceInfo& device() const { return engine_->device(); }
  Traversal traversal() const { return engine_->traversal(); }
  std::uint64_t allocated_bytes() const { return engine_->allocated_bytes(); }
  std::uint64_t uploaded_bytes() const { return engine_->uploaded_bytes(); }

  /// Brings the device's copy up to date with the prepared scene. After an Error, as when that no
  /// longer fits, the tracer is of no more use.
  void update(const geometry::Changes& changes);
  /// Whether it needs further updates before it can trace; see DeviceOptions::uploads_in_parts.
  bool is_uploading() const { return loaded_->is_uploading(); }

  std::shared_ptr<Film> create_film(int width, int height) {
    return engine_->create_film(width, height);
  }

  /// Compiles what this pass needs, so that its first trace takes no longer than the others.
  void warm_up(Pass pass, bool denoise);
  /// Whether that was done for the shaders that the scene now needs. Edits may call for others.
  bool is_warm() const;
  /// Begins the slow part of warming up for the beauty pass, on another thread. A call that needs
  /// those shaders waits for it.
  void start_compiling() { loaded_->start_compiling(); }
  bool is_compiling() const { return loaded_->is_compiling(); }

  /// Adds samples `first_sample` and on to `region` of the film; sample 0 replaces what was there.
  /// A data pass has one value a pixel however often it is traced.
  TraceStats trace(Film& film, const View& view, const Rect& region, int first_sample,
                   int sample_count);

  /// The mean of the samples, linear and premultiplied.
  scene::FloatImage read(const Film& film, const View& view, const PostProcessOptions& options);

  /// The same with the scene's exposure and tone map, as sRGB.
  scene::ColorImage post_process(const Film& film, const View& view,
                                 const PostProcessOptions& options);

  /// Starts to trace `options.samples` new samples of its region and to post-process them, and
  /// waits only if the device is the CPU. The film, the prepared scene and this tracer are free for
  /// more at once.
  std::shared_ptr<Readback> start_readback(Film& film, const View& view,
                                           const PostProcessOptions& options);
  /// Waits for that readback alone, and reads it back.
  scene::ColorImage collect(const Readback& readback);
  /// The same two steps for the guides of a film with one sample: in x the distance along the ray
  /// in world units, or 0 on a miss, and in y the gloss of layout::PathSample.
  std::shared_ptr<Readback> start_guides(const Film& film, const View& view, const Rect& region);
  scene::FloatImage collect_guides(const Readback& readback);

  void simulate_device_loss() { engine_->simulate_device_loss(); }

 private:
  int segments(const View& view) const;
  layout::TraceConstants trace_constants(const View& view, const Rect& region, int first_sample,
                                         int sample_count) const;
  layout::PostProcessConstants post_process_constants(const View& view,
                                                      const PostProcessOptions& options,
                                                      bool as_floats) const;

  const geometry::PreparedScene& prepared_;
  std::shared_ptr<Engine> engine_;
  std::unique_ptr<LoadedScene> loaded_;
};

}  // namespace burin::tracer
