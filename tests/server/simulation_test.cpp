// The scheduler's parts and the ladder on a simulated GPU, at the paper's lowest and highest rates.
// Every time here is simulated: it is a virtual clock's, and no measure of this machine or any GPU.
#include <nlohmann/json.hpp>

#include "renderer/examples/shapes.hpp"
#include "server/projects/project_registry.hpp"
#include "server/scheduling/device_runner.hpp"
#include "server/scheduling/scheduler.hpp"
#include "server/selftest/checks.hpp"
#include "tests/harness.hpp"
#include "tests/server/simulated_engine.hpp"

namespace burin::test {
namespace {

/// What the host takes to apply a stroke sample. The benchmark measures about this for most scenes.
constexpr std::chrono::microseconds simulated_dab{1000};

/// A client with a 1080p view, which acknowledges each frame at once.
struct SimulatedClient final : clients::ClientChannel {
  struct Received {
    protocol::FrameHeader header;
    double at_ms;
  };

  void send_text(std::string message) override {
    EXPECT_THAT(message, testing::Not(HasSubstr("\"error\"")));
  }
  void send_binary(std::string message) override {
    encoded.push_back(protocol::decode_frame(message).header);
  }
  void resume_reading() override {}
  void hang_up() override {}

  void send(const nlohmann::json& message) const {
    inbox->push(protocol::parse_client_message(message.dump()));
  }

  std::shared_ptr<clients::Inbox> inbox;
  std::vector<protocol::FrameHeader> encoded;  ///< By the encoder's thread.
  std::vector<Received> frames;
  std::vector<double> sent_at_ms{0};  ///< By seq.
};

class SimulatedGpu : public testing::TestWithParam<double> {
 protected:
  SimulatedClient& join() {
    const auto client = std::make_shared<SimulatedClient>();
    everyone.push_back(client);
    client->inbox = std::make_shared<clients::Inbox>(clients::ClientIdentity{std::ssize(everyone)},
                                                     protocol::Right::own, client, [] {});
    scene::Scene ball = scene_of(examples::cube_sphere(6), bumps(256, 0.05F));
    ball.render.samples = 256;
    const std::string id = registry.library().add(
        "ball", std::make_shared<sculpt::Document>(sculpt::make_document(ball)),
        [](store::ProjectFile&) {});
    loaded.emplace_back(registry.open(id), context).admit(client->inbox);
    client->send({{"type", "hello"}, {"protocol", 1}, {"width", 1920}, {"height", 1080}});
    return *client;
  }

  /// As Scheduler::run does, until this time.
  void run_until(double end_ms) {
    while (since_start.milliseconds() < end_ms) {
      for (scheduling::ProjectOnDevice& project : loaded) project.take_inputs(25);
      const view::Urgency urgency = runner.advance(false);
      if (!receive_frames() && urgency >= view::Urgency::soon)
        clock.advance(std::chrono::microseconds(250));
    }
  }

  bool receive_frames() {
    std::promise<void> encoded;
    context.encoder.post([&] { encoded.set_value(); });
    encoded.get_future().wait();
    bool any = false;
    for (const auto& client : everyone) {
      for (const protocol::FrameHeader& header : std::exchange(client->encoded, {})) {
        client->frames.push_back({header, since_start.milliseconds()});
        client->send({{"type", "ack"}, {"frame", header.frame}});
        any = true;
      }
    }
    return any;
  }

  /// An input that comes at this time, even if the scheduler is busy then.
  void input(SimulatedClient& client, double at_ms, nlohmann::json message) {
    run_until(at_ms);
    message["seq"] = client.sent_at_ms.size();
    client.sent_at_ms.push_back(at_ms);
    client.send(message);
  }

  /// Half a second of stroke at 60 samples a second. Each is answered quickly and path traced.
  void expect_quick_stroke(SimulatedClient& client, double start_ms) {
    input(client, start_ms, {{"type", "stroke_begin"}, {"brush", nlohmann::json::object()}});
    const std::size_t first = client.sent_at_ms.size();
    for (int i = 0; i < 30; ++i) {
      input(client, start_ms + i * 1000 / 60.0,
            {{"type", "stroke_move"}, {"points", {{{"x", 800 + 10 * i}, {"y", 540}}}}});
      clock.advance(simulated_dab);
    }
    const std::size_t end = client.sent_at_ms.size();
    input(client, start_ms + 510, {{"type", "stroke_end"}});
    double slowest_ms = 0;
    for (std::size_t seq = first; seq < end; ++seq) {
      const auto answer = std::ranges::find_if(client.frames, [&](const auto& frame) {
        return std::cmp_greater_equal(frame.header.seq, seq);
      });
      ASSERT_NE(answer, client.frames.end());
      EXPECT_FALSE(answer->header.is_preview) << "sample " << seq - first;
      slowest_ms = std::max(slowest_ms, answer->at_ms - client.sent_at_ms[seq]);
    }
    fmt::print("simulated: the slowest answer took {:.1f} ms\n", slowest_ms);
    EXPECT_LE(slowest_ms, 8);
  }

  VirtualClock clock;
  Stopwatch since_start;
  TemporaryFolder folder;
  projects::ProjectRegistry registry{folder / "data", {}};
  std::shared_ptr<SimulatedEngine> engine = std::make_shared<SimulatedEngine>(clock, GetParam());
  std::vector<std::shared_ptr<SimulatedClient>> everyone;
  clients::SessionContext context{scheduling::SchedulerOptions().frame_ms, "",
                                  [](const protocol::Frame&, std::optional<double>) {}};
  std::list<scheduling::ProjectOnDevice> loaded;
  scheduling::DeviceRunner runner{{}, context, loaded, [this](const auto&) { return engine; }};
};

TEST_P(SimulatedGpu, AStrokeRightAfterTheFirstFrameIsPathTracedAndQuick) {
  expect_quick_stroke(join(), 20);
}

TEST_P(SimulatedGpu, AStrokeThatInterruptsConvergenceIsPathTracedAndQuick) {
  SimulatedClient& client = join();
  for (const double start_ms : {301.0, 1203.7, 4102.2}) expect_quick_stroke(client, start_ms);
  EXPECT_LE(engine->longest_submit_ms, 100);
}

TEST_P(SimulatedGpu, AnOrbitOf1080pRunsAtSixtyFramesASecond) {
  SimulatedClient& client = join();
  constexpr int moves = 60;
  for (int i = 0; i < moves; ++i) {
    input(client, 300 + i * 1000 / 60.0,
          {{"type", "camera"}, {"position", {0.02 * i, 1, 4}}, {"target", {0, 0, 0}}});
  }
  run_until(1300 + 1000 / 60.0);
  std::set<std::int64_t> shown;
  for (const auto& frame : client.frames) {
    if (frame.header.seq > 0) shown.insert(frame.header.seq);
  }
  fmt::print("simulated: {} frames in a second\n", shown.size());
  EXPECT_EQ(shown.size(), moves);
  EXPECT_LE(engine->longest_submit_ms, 100);
}

TEST_P(SimulatedGpu, AProjectWhoseShadersAreBeingCompiledHoldsUpNoOther) {
  SimulatedClient& sculptor = join();
  run_until(100);
  engine->compile_ms = 600;
  const SimulatedClient& newcomer = join();
  expect_quick_stroke(sculptor, 110);
  EXPECT_THAT(newcomer.frames, testing::IsEmpty());
  run_until(750);
  EXPECT_THAT(newcomer.frames, testing::Not(testing::IsEmpty()));
}

TEST_P(SimulatedGpu, AWhiteInteriorAfterTheSkyMakesNoLongSubmissionAndALossHalvesThem) {
  const geometry::PreparedScene prepared(square_from_above(16), geometry::Method::exact);
  std::vector<double> longest_ms;
  for (const int losses : {0, 1}) {
    const auto gpu = std::make_shared<SimulatedEngine>(clock, GetParam(), losses);
    tracer::Tracer tracer(gpu, prepared);
    const auto film = tracer.create_film(2048, 2048);
    for (const double survival : {0.0, 1.0}) {
      gpu->survival = survival;
      tracer.trace(*film, {.width = 2048, .height = 2048, .bounces = 256}, {0, 0, 2048, 2048}, 0,
                   8);
    }
    longest_ms.push_back(gpu->longest_submit_ms);
  }
  fmt::print("simulated: the longest submission took {:.1f} ms\n", longest_ms[0]);
  EXPECT_LE(longest_ms[0], 100);
  EXPECT_LE(longest_ms[1], 0.6 * longest_ms[0]);
}

INSTANTIATE_TEST_SUITE_P(RaysASecond, SimulatedGpu, testing::Values(80e6, 400e6),
                         [](const auto& rate) {
                           return fmt::format("{}Million", rate.param / 1e6);
                         });

TEST(Selftest, ADeviceThatDrawsBlackFailsEveryCheck) {
  VirtualClock clock;
  const std::vector<selftest::Check> checks =
      selftest::Checker().check(std::make_shared<SimulatedEngine>(clock, 80e6));
  EXPECT_EQ(checks.size(), 4U);
  for (const selftest::Check& check : checks) EXPECT_FALSE(check.passes()) << check.name;
}

}  // namespace
}  // namespace burin::test
