// What a back end provides. vulkan/ and cpu/ each have one of every class here.
#pragma once

#include <chrono>
#include <memory>

#include "renderer/geometry/prepared_scene.hpp"
#include "renderer/tracer/device.hpp"

namespace burin::tracer {

/// Memory in which samples add up. It must not outlive its engine.
class Film {
 public:
  virtual ~Film() = default;
};

/// A picture on its way from the device. It must not outlive its engine.
class Readback {
 public:
  virtual ~Readback() = default;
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

/// A prepared scene on a device. Tracer is the way to use one, and describes these functions;
/// `segments` is the most rays in a path.
class LoadedScene {
 public:
  virtual ~LoadedScene() = default;

  virtual void update(const geometry::Changes& changes) = 0;
  virtual bool is_uploading() const { return false; }
  /// As in layout::SceneConstants.
  virtual float light_level() const = 0;

  /// The constants are those of one block of pixels.
  virtual void warm_up(const layout::TraceConstants& wave, int segments,
                       const layout::PostProcessConstants& post_process) = 0;
  virtual bool is_warm() const = 0;
  virtual void start_compiling() {}
  virtual bool is_compiling() const { return false; }

  virtual TraceStats trace(Film& film, const layout::TraceConstants& wave, int segments) = 0;
  virtual scene::FloatImage read(const Film& film,
                                 const layout::PostProcessConstants& constants) = 0;
  virtual scene::ColorImage post_process(const Film& film,
                                         const layout::PostProcessConstants& constants) = 0;
  virtual std::shared_ptr<Readback> start_readback(
      Film& film, const layout::TraceConstants& wave, int segments,
      const layout::PostProcessConstants& post_process) = 0;
  virtual scene::ColorImage collect(const Readback& readback) = 0;
  virtual std::shared_ptr<Readback> start_read(const Film& film,
                                               const layout::PostProcessConstants& constants) = 0;
  virtual scene::FloatImage collect_floats(const Readback& readback) = 0;
};

/// An open device, with the working memory that all its tracers share. One thread at a time may use
/// it and them. Any call may throw DeviceLost.
class Engine {
 public:
  virtual ~Engine() = default;

  virtual const DeviceInfo& device() const = 0;
  virtual Traversal traversal() const = 0;
  virtual std::uint64_t allocated_bytes() const = 0;
  virtual std::uint64_t uploaded_bytes() const = 0;
  /// The time that the device is known to have spent so far.
  virtual double tracing_ms() const = 0;
  virtual double uploading_ms() const = 0;

  /// The prepared scene and the engine must outlive the result. Throws an Error if it does not fit.
  virtual std::unique_ptr<LoadedScene> load(const geometry::PreparedScene& prepared) = 0;
  /// Whether one thread may load or update a scene while another uses the engine for other scenes.
  virtual bool loads_on_any_thread() const { return false; }
  /// A film for views up to this size. Throws an Error that gives the size if it does not fit.
  virtual std::shared_ptr<Film> create_film(int width, int height) = 0;

  /// Whether all that has been started ends within this time.
  virtual bool is_idle_within(std::chrono::nanoseconds longest) = 0;

  /// Makes all later work throw DeviceLost, so that recovery can be tested.
  virtual void simulate_device_loss() = 0;
};

/// Opens the device that the options choose.
std::shared_ptr<Engine> open_engine(const DeviceOptions& options);

}  // namespace burin::tracer
