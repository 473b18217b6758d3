#include "renderer/tracer/cpu/engine.hpp"

#include <atomic>

#include "base/machine.hpp"
#include "base/stopwatch.hpp"
#include "renderer/tracer/cpu/workers.hpp"

namespace burin::tracer::cpu {
namespace {

/// What all prepared scenes and films on the device share.
struct SharedState {
  explicit SharedState(const DeviceOptions& options)
      : info(describe(options)),
        traversal(choose_traversal(info, options.traversal)),
        // The maps and other programs need room too.
        limit_bytes(options.memory_limit_bytes > 0
                        ? std::min(options.memory_limit_bytes, info.memory_bytes)
                        : info.memory_bytes / 2),
        workers(options) {}

  DeviceInfo info;
  Traversal traversal;
  std::uint64_t limit_bytes;
  std::atomic<std::uint64_t> allocated_bytes = 0;
  double tracing_ms = 0;
  bool is_lost = false;
  Workers workers;
};

/// Counts memory against the device's limit for as long as it lives.
class Reservation {
 public:
  Reservation(SharedState& shared, std::uint64_t bytes, std::string_view what) : shared_(shared) {
    resize(bytes, what);
  }
  ~Reservation() { shared_.allocated_bytes -= bytes_; }
  Reservation(const Reservation&) = delete;
  Reservation& operator=(const Reservation&) = delete;

  void resize(std::uint64_t bytes, std::string_view what) {
    const std::uint64_t others = shared_.allocated_bytes - bytes_;
    require_memory(shared_.info, bytes, shared_.limit_bytes - std::min(others, shared_.limit_bytes),
                   what);
    shared_.allocated_bytes += bytes - bytes_;
    bytes_ = bytes;
  }

 private:
  SharedState& shared_;
  std::uint64_t bytes_ = 0;
};

struct CpuFilm final : Film {
  CpuFilm(SharedState& shared, int width, int height)
      : reservation(shared, sizeof(float) * film_channels * width * height,
                    fmt::format("a {}x{} picture", width, height)),
        image(width, height, film_channels) {}

  Reservation reservation;
  PlanarImage image;
};

struct CpuReadback final : Readback {
  scene::ColorImage picture;
  scene::FloatImage floats;
};

class CpuScene final : public LoadedScene {
 public:
  CpuScene(SharedState& shared, const geometry::PreparedScene& prepared)
      : shared_(shared),
        scene_(prepared, shared.workers.node_width()),
        reservation_(shared, scene_.bytes(), contents()) {}

  void update(const geometry::Changes& changes) override {
    scene_.update(changes);
    reservation_.resize(scene_.bytes(), contents());
  }

  float light_level() const override { return scene_.lighting.constants.light_level; }

  void warm_up(const layout::TraceConstants& /*wave*/, int /*segments*/,
               const layout::PostProcessConstants& /*post_process*/) override {}
  bool is_warm() const override { return true; }

  TraceStats trace(Film& film, const layout::TraceConstants& wave, int segments) override {
    const double before = shared_.tracing_ms;
    const std::uint64_t rays =
        timed([&] { return shared_.workers.trace(scene_, wave, segments, image_of(film)); });
    return {rays, shared_.tracing_ms - before};
  }

  scene::FloatImage read(const Film& film, const layout::PostProcessConstants& constants) override {
    return timed(
        [&] { return shared_.workers.post_process<glm::vec4>(scene_, constants, image_of(film)); });
  }

  scene::ColorImage post_process(const Film& film,
                                 const layout::PostProcessConstants& constants) override {
    return timed([&] {
      return shared_.workers.post_process<glm::u8vec4>(scene_, constants, image_of(film));
    });
  }

  /// The maps are read in place, so the work cannot go on while the prepared scene changes.
  std::shared_ptr<Readback> start_readback(Film& film, const layout::TraceConstants& wave,
                                           int segments,
                                           const layout::PostProcessConstants& constants) override {
    trace(film, wave, segments);
    const auto readback = std::make_shared<CpuReadback>();
    readback->picture = post_process(film, constants);
    return readback;
  }

  scene::ColorImage collect(const Readback& readback) override {
    return dynamic_cast<const CpuReadback&>(readback).picture;
  }

  std::shared_ptr<Readback> start_read(const Film& film,
                                       const layout::PostProcessConstants& constants) override {
    const auto readback = std::make_shared<CpuReadback>();
    readback->floats = read(film, constants);
    return readback;
  }

  scene::FloatImage collect_floats(const Readback& readback) override {
    return dynamic_cast<const CpuReadback&>(readback).floats;
  }

 private:
  static const PlanarImage& image_of(const Film& film) {
    return dynamic_cast<const CpuFilm&>(film).image;
  }

  std::string contents() const {
    return fmt::format("the hierarchy of {} prisms", scene_.planes.size());
  }

  template <typename Work>
  std::invoke_result_t<Work> timed(const Work& work) {
    if (shared_.is_lost) throw DeviceLost("cannot trace: the device was lost");
    const Stopwatch stopwatch;
    auto result = work();
    shared_.tracing_ms += stopwatch.milliseconds();
    return result;
  }

  SharedState& shared_;
  HostScene scene_;
  Reservation reservation_;
};

class CpuEngine final : public Engine {
 public:
  CpuEngine(const DeviceOptions& options, std::string warning) : shared_(options) {
    shared_.info.warning = std::move(warning);
  }

  const DeviceInfo& device() const override { return shared_.info; }
  Traversal traversal() const override { return shared_.traversal; }
  std::uint64_t allocated_bytes() const override { return shared_.allocated_bytes; }
  std::uint64_t uploaded_bytes() const override { return 0; }
  double tracing_ms() const override { return shared_.tracing_ms; }
  double uploading_ms() const override { return 0; }

  bool loads_on_any_thread() const override { return true; }
  std::unique_ptr<LoadedScene> load(const geometry::PreparedScene& prepared) override {
    return std::make_unique<CpuScene>(shared_, prepared);
  }

  std::shared_ptr<Film> create_film(int width, int height) override {
    return std::make_shared<CpuFilm>(shared_, width, height);
  }

  bool is_idle_within(std::chrono::nanoseconds /*longest*/) override { return true; }
  void simulate_device_loss() override { shared_.is_lost = true; }

 private:
  SharedState shared_;
};

}  // namespace

DeviceInfo describe(const DeviceOptions& options) {
  const int threads = thread_count(options);
  return {.name = cpu_name,
          .driver = fmt::format("{} thread{}, {}", threads, threads == 1 ? "" : "s",
                                choose_instruction_set(options.instruction_set).name),
          .kind = DeviceKind::cpu,
          .memory_bytes = physical_memory_bytes()};
}

std::shared_ptr<Engine> open_engine(const DeviceOptions& options, std::string warning) {
  return std::make_shared<CpuEngine>(options, std::move(warning));
}

}  // namespace burin::tracer::cpu
