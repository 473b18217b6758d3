#include "server/stream/scheduler.hpp"

#include <spdlog/spdlog.h>

#include <atomic>
#include <list>

#include "server/stream/session.hpp"

namespace burin::stream {
namespace {

/// How long one client's inputs are applied before the others, and its own frames, get a turn.
constexpr double input_slice_ms = 25;
/// Convergence runs in short slices while someone is at work, and in more efficient ones after.
constexpr double busy_slice_ms = 12;
constexpr double idle_slice_ms = 40;
constexpr double idle_after_ms = 2000;
constexpr std::chrono::milliseconds short_nap{15};
constexpr double device_retry_ms = 2000;

/// Wakes the loop. Inboxes share it, and may outlive the scheduler.
class Doorbell {
 public:
  void ring() {
    const std::lock_guard lock(mutex_);
    rung_ = true;
    changed_.notify_one();
  }

  void wait(const std::stop_token& stop, std::chrono::milliseconds longest) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, stop, longest, [&] { return rung_; });
    rung_ = false;
  }

 private:
  std::mutex mutex_;
  std::condition_variable_any changed_;
  bool rung_ = false;
};

protocol::Welcome make_welcome(const sculpt::Project& project, const std::string& version) {
  const scene::Scene& scene = project.stage().scene();
  return {.version = version,
          .project = summarise(project),
          .position = scene.camera.position,
          .target = scene.camera.target,
          .up = scene.camera.up,
          .fov = scene.camera.fov,
          .centre = project.stage().subject().centre,
          .radius = project.stage().subject().radius,
          .samples = scene.render.samples,
          .warnings = scene.warnings};
}

}  // namespace

class Scheduler::Loop {
 public:
  Loop(sculpt::Project& project, const StreamOptions& options)
      : device_options_(options.device),
        studio_{project, options.frame_ms, make_welcome(project, options.version), nullptr} {
    open_device();
    thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
  }

  std::shared_ptr<Inbox> join(std::weak_ptr<Link> link) {
    const std::lock_guard lock(mutex_);
    if (clients_ == limits::viewers) return nullptr;
    ++clients_;
    return arrivals_.emplace_back(
        std::make_shared<Inbox>(std::move(link), [bell = doorbell_] { bell->ring(); }));
  }

  void simulate_device_loss() {
    lose_device_ = true;
    doorbell_->ring();
  }

 private:
  void run(const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      const bool has_inputs = take_inputs();
      const Urgency urgency = serve_one();
      if (has_inputs || urgency < Urgency::soon) continue;
      doorbell_->wait(stop, urgency == Urgency::soon ? short_nap : std::chrono::hours(1));
    }
  }

  bool take_inputs() {
    {
      const std::lock_guard lock(mutex_);
      for (auto& inbox : std::exchange(arrivals_, {}))
        sessions_.emplace_back(std::move(inbox), studio_, encoder_);
    }
    bool has_more = false;
    for (Session& session : sessions_) has_more |= session.take_inputs(input_slice_ms);
    sessions_.remove_if([&](Session& session) {
      if (!session.is_over()) return false;
      session.finish();
      const std::lock_guard lock(mutex_);
      --clients_;
      return true;
    });
    const sculpt::Marks marks = studio_.project.take_marks();
    for (Session& session : sessions_) session.viewer().note_edits(marks);
    return has_more;
  }

  /// Gives the most urgent viewer one slice, and returns how urgent that was.
  Urgency serve_one() {
    const auto urgency_of = [](Session& session) { return session.viewer().urgency(); };
    const auto next = std::ranges::min_element(sessions_, {}, urgency_of);
    const Urgency urgency = next == sessions_.end() ? Urgency::none : urgency_of(*next);
    if (urgency >= Urgency::soon) return urgency;
    if (!studio_.tracer && failures_ > 1 && since_failure_.milliseconds() < device_retry_ms)
      return Urgency::soon;
    if (urgency != Urgency::convergence) since_input_ = {};
    sessions_.splice(sessions_.end(), sessions_, next);
    try {
      if (!studio_.tracer) open_device();
      tracer::Tracer& tracer = *studio_.tracer;
      if (lose_device_.exchange(false)) tracer.simulate_device_loss();
      const Stopwatch uploading;
      tracer.update(studio_.project.take_changes());
      next->viewer().note_host_time(uploading.milliseconds());
      next->viewer().work(
          tracer, since_input_.milliseconds() < idle_after_ms ? busy_slice_ms : idle_slice_ms);
      if (since_failure_.milliseconds() > device_retry_ms) failures_ = 0;
    } catch (const std::exception& error) {
      drop_device(error.what());
    }
    return urgency;
  }

  void open_device() {
    studio_.project.take_changes();  // A new device starts from the whole stage.
    studio_.tracer = std::make_unique<tracer::Tracer>(device_options_, studio_.project.stage());
    studio_.tracer->warm_up(tracer::Pass::beauty, true);
    studio_.welcome.device = studio_.tracer->device().name;
    studio_.welcome.traversal = to_string(studio_.tracer->traversal());
    spdlog::info("tracing on {}, {} traversal", studio_.welcome.device, studio_.welcome.traversal);
  }

  /// The maps are in host memory, so sculpting and downloads go on while there is no device.
  void drop_device(const std::string& cause) {
    for (Session& session : sessions_) session.viewer().forget_device();
    studio_.tracer.reset();
    since_failure_ = {};
    failures_ = std::min(failures_ + 1, limits::device_recoveries + 1);
    if (failures_ <= limits::device_recoveries) spdlog::error("{}; opening the device anew", cause);
    if (failures_ != limits::device_recoveries) return;
    for (Session& session : sessions_) {
      session.refuse({"device_failed",
                      fmt::format("{}. Your work is safe, and the server keeps trying", cause)});
    }
  }

  gpu::DeviceOptions device_options_;
  Studio studio_;
  Worker encoder_{limits::viewers * limits::frame_credit};
  std::list<Session> sessions_;  ///< The one that was served longest ago comes first.
  Stopwatch since_input_;
  Stopwatch since_failure_;
  int failures_ = 0;

  std::shared_ptr<Doorbell> doorbell_ = std::make_shared<Doorbell>();
  std::atomic<bool> lose_device_ = false;
  std::mutex mutex_;  ///< Guards the two that follow.
  std::vector<std::shared_ptr<Inbox>> arrivals_;
  std::size_t clients_ = 0;
  std::jthread thread_;
};

Scheduler::Scheduler(sculpt::Project& project, const StreamOptions& options)
    : loop_(std::make_unique<Loop>(project, options)) {}

Scheduler::~Scheduler() = default;

std::shared_ptr<Inbox> Scheduler::join(std::weak_ptr<Link> link) {
  return loop_->join(std::move(link));
}

void Scheduler::simulate_device_loss() {
  loop_->simulate_device_loss();
}

protocol::ProjectSummary summarise(const sculpt::Project& project) {
  protocol::ProjectSummary summary{.id = project.id()};
  for (int object = 0; object < std::ssize(project.stage().scene().objects); ++object) {
    summary.objects.push_back({.name = project.stage().scene().objects[object].name});
    if (!project.is_sculptable(object)) continue;
    const scene::Displacement& displacement = project.stage().displacement(object);
    summary.objects.back().map = {displacement.map.width(), displacement.map.height(),
                                  displacement.scale, displacement.midlevel};
  }
  return summary;
}

}  // namespace burin::stream
