#pragma once

#include <deque>

#include "base/stopwatch.hpp"
#include "renderer/tracer/engine.hpp"
#include "renderer/tracer/submit_sizer.hpp"

namespace burin::test {

/// A GPU that is not there. It draws black, and spends a virtual clock's time as a device with this
/// rate would: on its own, in submissions that the Vulkan back end's SubmitSizer cuts.
///
/// A segment of a path costs two rays, one of them a shadow ray, and a preview's pixel costs two in
/// all. Denoising a pixel costs two rays, tone mapping a tenth, and a submission 0.05 ms more.
class SimulatedEngine final : public tracer::Engine {
 public:
  SimulatedEngine(VirtualClock& clock, double rays_per_second, int losses = 0)
      : clock_(clock), ray_ms_(1000 / rays_per_second), sizer_(1U << 20U, losses) {}

  /// The share of paths that go on after each segment. This one gives about five rays a path.
  double survival = 0.6;
  /// How long a scene's shaders take to compile.
  double compile_ms = 0;
  double longest_submit_ms = 0;

  const tracer::DeviceInfo& device() const override { return info_; }
  tracer::Traversal traversal() const override { return tracer::Traversal::hardware; }
  std::uint64_t allocated_bytes() const override { return 0; }
  std::uint64_t uploaded_bytes() const override { return 0; }
  double tracing_ms() const override { return ended_ms_; }
  double uploading_ms() const override { return 0; }
  std::unique_ptr<tracer::LoadedScene> load(const geometry::PreparedScene& prepared) override;
  std::shared_ptr<tracer::Film> create_film(int /*width*/, int /*height*/) override {
    return std::make_shared<tracer::Film>();
  }
  bool is_idle_within(std::chrono::nanoseconds longest) override;
  void simulate_device_loss() override {}

 private:
  class Scene;
  struct Submitted {
    VirtualClock::TimePoint end;
    double milliseconds;
    std::optional<tracer::SubmitSizer::Submit> part;
  };

  void submit(double rays, std::optional<tracer::SubmitSizer::Submit> part = std::nullopt);
  void start_tracing(const layout::TraceConstants& constants, int segments);
  void start_post_processing(const layout::PostProcessConstants& constants);
  void wait_until(VirtualClock::TimePoint time);

  VirtualClock& clock_;
  double ray_ms_;
  tracer::SubmitSizer sizer_;
  tracer::DeviceInfo info_{.name = "simulated", .kind = tracer::DeviceKind::discrete};
  std::deque<Submitted> under_way_;
  VirtualClock::TimePoint busy_until_;
  double ended_ms_ = 0;
};

}  // namespace burin::test
