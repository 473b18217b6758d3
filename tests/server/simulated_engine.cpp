#include "tests/server/simulated_engine.hpp"

#include <cmath>

namespace burin::test {
namespace {

constexpr double submit_overhead_ms = 0.05;
/// As in the Vulkan back end.
constexpr std::size_t most_under_way = 32;

struct SimulatedReadback final : tracer::Readback {
  VirtualClock::TimePoint end;
  glm::ivec2 size{0};
};

}  // namespace

class SimulatedEngine::Scene final : public tracer::LoadedScene {
 public:
  explicit Scene(SimulatedEngine& engine) : engine_(engine), compile_ms_(engine.compile_ms) {}

  void update(const geometry::Changes& /*changes*/) override {}
  float light_level() const override { return 1; }

  void warm_up(const layout::TraceConstants& /*wave*/, int /*segments*/,
               const layout::PostProcessConstants& /*constants*/) override {
    start_compiling();
    while (is_compiling()) engine_.clock_.advance(std::chrono::milliseconds(1));
    is_warm_ = true;
  }
  bool is_warm() const override { return is_warm_; }
  void start_compiling() override { compiling_ = compiling_.value_or(Stopwatch()); }
  bool is_compiling() const override {
    return compiling_ && compiling_->milliseconds() < compile_ms_;
  }

  tracer::TraceStats trace(tracer::Film& /*film*/, const layout::TraceConstants& wave,
                           int segments) override {
    const double before = engine_.ended_ms_;
    engine_.start_tracing(wave, segments);
    engine_.wait_until(engine_.busy_until_);
    return {.device_ms = engine_.ended_ms_ - before};
  }

  scene::FloatImage read(const tracer::Film& film,
                         const layout::PostProcessConstants& constants) override {
    return collect_floats(*start_read(film, constants));
  }

  scene::ColorImage post_process(const tracer::Film& /*film*/,
                                 const layout::PostProcessConstants& constants) override {
    return collect(*start(constants));
  }

  std::shared_ptr<tracer::Readback> start_readback(
      tracer::Film& /*film*/, const layout::TraceConstants& wave, int segments,
      const layout::PostProcessConstants& constants) override {
    engine_.start_tracing(wave, segments);
    return start(constants);
  }

  scene::ColorImage collect(const tracer::Readback& started) override {
    const auto& readback = dynamic_cast<const SimulatedReadback&>(started);
    engine_.wait_until(readback.end);
    return {readback.size.x, readback.size.y, glm::u8vec4(0, 0, 0, 255)};
  }

  std::shared_ptr<tracer::Readback> start_read(
      const tracer::Film& /*film*/, const layout::PostProcessConstants& constants) override {
    return start(constants);
  }

  scene::FloatImage collect_floats(const tracer::Readback& started) override {
    const scene::ColorImage picture = collect(started);
    return {picture.width, picture.height, glm::vec4(0)};
  }

 private:
  std::shared_ptr<SimulatedReadback> start(const layout::PostProcessConstants& constants) {
    engine_.start_post_processing(constants);
    auto readback = std::make_shared<SimulatedReadback>();
    readback->end = engine_.busy_until_;
    readback->size = {constants.region.z, constants.region.w};
    return readback;
  }

  SimulatedEngine& engine_;
  double compile_ms_;
  std::optional<Stopwatch> compiling_;
  bool is_warm_ = false;
};

std::unique_ptr<tracer::LoadedScene> SimulatedEngine::load(
    const geometry::PreparedScene& /*prepared*/) {
  return std::make_unique<Scene>(*this);
}

bool SimulatedEngine::is_idle_within(std::chrono::nanoseconds longest) {
  wait_until(std::min(busy_until_, VirtualClock::now() + longest));
  return under_way_.empty();
}

void SimulatedEngine::submit(double rays, std::optional<tracer::SubmitSizer::Submit> part) {
  if (under_way_.size() == most_under_way) wait_until(under_way_.front().end);
  const double milliseconds = submit_overhead_ms + rays * ray_ms_;
  longest_submit_ms = std::max(longest_submit_ms, milliseconds);
  busy_until_ = std::max(busy_until_, VirtualClock::now()) +
                std::chrono::nanoseconds(std::llround(1e6 * milliseconds));
  under_way_.push_back({busy_until_, milliseconds, part});
}

void SimulatedEngine::start_tracing(const layout::TraceConstants& constants, int segments) {
  const double going_on = (constants.flags & layout::TRACE_PREVIEW) != 0 ? 0 : survival;
  for (const layout::TraceConstants& wave : sizer_.cut_into_waves(constants)) {
    for (int segment = 0; segment < segments;) {
      const tracer::SubmitSizer::Submit part = sizer_.next(wave, segment, segments);
      double rays = 0;
      for (; segment < part.end_segment; ++segment)
        rays += 2 * part.paths * std::pow(going_on, segment);
      submit(rays, part);
    }
  }
}

void SimulatedEngine::start_post_processing(const layout::PostProcessConstants& constants) {
  submit((constants.denoise > 0 ? 2.1 : 0.1) * constants.region.z * constants.region.w);
}

void SimulatedEngine::wait_until(VirtualClock::TimePoint time) {
  if (time > VirtualClock::now()) clock_.advance(time - VirtualClock::now());
  for (; !under_way_.empty() && under_way_.front().end <= VirtualClock::now();
       under_way_.pop_front()) {
    const Submitted& ended = under_way_.front();
    ended_ms_ += ended.milliseconds;
    if (ended.part) sizer_.record(*ended.part, ended.milliseconds);
  }
}

}  // namespace burin::test
