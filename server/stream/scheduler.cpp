#include "server/stream/scheduler.hpp"

#include <spdlog/spdlog.h>

#include "server/stream/fair_queue.hpp"
#include "server/stream/room.hpp"

namespace burin::stream {
namespace {

/// How long one client's inputs are applied before the others, and its own frames, get a turn.
/// While the device traces, it is looked at more often.
constexpr double input_slice_ms = 25;
constexpr double overlapped_slice_ms = 2;
constexpr std::chrono::milliseconds no_time{0};
constexpr std::chrono::milliseconds device_poll{1};
constexpr std::chrono::milliseconds short_nap{15};
constexpr double device_retry_ms = 2000;
/// Jobs wait for this long a pause. Their slices are short while anyone might take up a brush.
constexpr std::chrono::milliseconds pause_for_jobs{250};
constexpr double watched_job_slice_ms = 20;
constexpr double lone_job_slice_ms = 250;
constexpr std::chrono::seconds end_of_shortage{20};

}  // namespace

class Scheduler::Loop {
 public:
  Loop(const StreamOptions& options, Metrics& metrics)
      : device_options_(options.device), workshop_{options.frame_ms, options.version, metrics} {
    open_device();
    thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
  }

  std::shared_ptr<Inbox> join(std::shared_ptr<Studio> studio, Visitor visitor,
                              protocol::Right right, std::weak_ptr<Link> link) {
    auto inbox = std::make_shared<Inbox>(std::move(visitor), right, std::move(link),
                                         [bell = doorbell_] { bell->ring(); });
    studio->set_doorbell(doorbell_);
    const std::lock_guard lock(mutex_);
    clients_.emplace_back(studio.get(), inbox);
    arrivals_.emplace_back(std::move(studio), inbox);
    return inbox;
  }

  Load load(const Studio& studio, const std::string& name) const {
    const std::lock_guard lock(mutex_);
    Load load{.clients = clients_.size()};
    for (const auto& [their_studio, inbox] : clients_) {
      load.has_studio |= their_studio == &studio;
      load.namesakes += inbox->visitor().name == name ? 1 : 0;
    }
    return load;
  }

  /// Has the loop's thread call `work`.
  template <typename Work>
  auto call(Work work) {
    const auto task = std::make_shared<std::packaged_task<decltype(work())()>>(std::move(work));
    auto result = task->get_future();
    const std::lock_guard lock(mutex_);
    if (calls_.size() < limits::connections) calls_.emplace_back([task] { (*task)(); });
    doorbell_->ring();
    return result;
  }

  void warm_up(Studio& studio) const {
    tracer::Tracer(workshop_.engine, studio.take_turn().project().stage())
        .warm_up(tracer::Pass::beauty, true);
  }

  DeviceStatus status() const {
    DeviceStatus device{workshop_.device, workshop_.traversal, workshop_.engine != nullptr};
    if (const auto& engine = workshop_.engine) {
      device.used_bytes = engine->allocated_bytes();
      device.memory_bytes = engine->device().memory_bytes;
      device.busy_ms = engine->tracing_ms() + engine->uploading_ms();
    }
    for (const Room& room : rooms_) device.rooms.push_back(room.status());
    return device;
  }

  double spare_ms() const {
    const std::lock_guard lock(mutex_);
    if (clients_.empty()) return lone_job_slice_ms;
    return since_work_.elapsed() < pause_for_jobs ? 0 : watched_job_slice_ms;
  }

  int shortages() const { return shortages_; }

  void simulate_device_loss() {
    lose_device_ = true;
    doorbell_->ring();
  }

 private:
  /// The shot that is on the device, and the device's times before it.
  struct Flight {
    Session* session = nullptr;
    double tracing_ms = 0;
    double uploading_ms = 0;
    Urgency urgency = Urgency::edit;
  };

  void run(const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      const bool has_inputs = take_inputs(
          flight_.session ? overlapped_slice_ms
                          : input_slice_ms / static_cast<double>(std::max(eager_rooms_, 1)));
      const Urgency urgency = use_device(has_inputs);
      if (const std::lock_guard lock(mutex_); urgency < Urgency::soon) since_work_ = {};
      if (has_inputs || urgency < Urgency::soon) continue;
      doorbell_->wait(stop,
                      urgency == Urgency::soon || std::ranges::any_of(rooms_, &Room::owes_news)
                          ? short_nap
                          : std::chrono::hours(1));
    }
    for (Room& room : rooms_) room.leave_device();
    for (const Stopwatch stopping; !rooms_.empty() && stopping.elapsed() < limits::last_inputs;
         std::this_thread::yield()) {
      if (take_inputs(input_slice_ms)) continue;
      for_each_session([](Session& session) {
        if (!session.is_editing()) session.dismiss();
      });
    }
  }

  template <typename Visit>
  void for_each_session(const Visit& visit) {
    for (Room& room : rooms_) std::ranges::for_each(room.sessions(), visit);
  }

  bool take_inputs(double slice_ms) {
    std::unique_lock lock(mutex_);
    const auto arrivals = std::exchange(arrivals_, {});
    const auto calls = std::exchange(calls_, {});
    lock.unlock();
    for (const auto& [studio, inbox] : arrivals) {
      const auto found =
          std::ranges::find(rooms_, studio.get(), [](const Room& room) { return &room.studio(); });
      (found == rooms_.end() ? rooms_.emplace_back(studio, workshop_) : *found).admit(inbox);
    }
    eager_rooms_ = 0;
    for (Room& room : rooms_) eager_rooms_ += room.take_inputs(slice_ms) ? 1 : 0;
    // A project that nobody views leaves the device.
    rooms_.remove_if([](Room& room) { return room.sessions().empty(); });
    for (const auto& each : calls) each();

    lock.lock();
    clients_.clear();
    for (const auto& [studio, inbox] : arrivals_) clients_.emplace_back(studio.get(), inbox);
    for_each_session([&](Session& session) {
      clients_.emplace_back(&session.room().studio(), session.inbox());
    });
    return eager_rooms_ > 0;
  }

  /// Keeps the device at work, and returns how soon it needs to be called again.
  Urgency use_device(bool has_inputs) {
    Room* at_work = nullptr;
    try {
      if (flight_.session && !workshop_.engine->is_idle_within(has_inputs ? no_time : device_poll))
        return Urgency::edit;
      // The next shot starts before the last is read back.
      const Flight last = land();
      const Urgency urgency = serve_one(last.session != nullptr, at_work);
      if (last.session) finish(last, at_work);
      // A shot that is done already, as on the CPU, does not wait for the next.
      if (flight_.session && workshop_.engine->is_idle_within(no_time)) finish(land(), at_work);
      if (!last.session) return urgency;
    } catch (const std::exception& error) {
      recover(error, at_work);
    }
    return Urgency::edit;
  }

  /// Takes the shot that the device has ended, if there is one, and notes its times.
  Flight land() {
    const Flight last = std::exchange(flight_, {});
    if (!last.session) return last;
    const double tracing_ms = workshop_.engine->tracing_ms() - last.tracing_ms;
    last.session->viewer().note_shot_time(tracing_ms,
                                          workshop_.engine->uploading_ms() - last.uploading_ms);
    queue_.charge(last.urgency, tracing_ms);
    return last;
  }

  void finish(const Flight& landed, Room*& at_work) {
    at_work = &landed.session->room();
    const Stopwatch finishing;
    landed.session->viewer().finish_shot(*at_work->tracer());
    queue_.charge(landed.urgency, finishing.milliseconds());
  }

  /// Gives the most urgent viewer one slice, and returns how urgent that was.
  Urgency serve_one(bool only_shots, Room*& at_work) {
    std::vector<Session*> waiting;
    Urgency least = Urgency::none;
    for_each_session([&](Session& session) {
      const Urgency urgency = std::max(session.viewer().urgency(),
                                       session.room().is_resting() ? Urgency::soon : Urgency::edit);
      if (urgency < Urgency::soon) waiting.push_back(&session);
      if (urgency <= Urgency::soon) least = Urgency::soon;
    });
    if (!waiting.empty() && !workshop_.engine && failures_ > 1 &&
        since_failure_.milliseconds() < device_retry_ms)
      return Urgency::soon;
    for (Session* session : queue_.order(std::move(waiting))) {
      if (only_shots && !session->viewer().needs_shot()) break;
      std::optional<Studio::Turn> turn = session->room().studio().try_turn();
      if (!turn) continue;
      at_work = &session->room();
      const Urgency urgency = session->viewer().urgency();
      const Stopwatch serving;
      queue_.note_served(*session, urgency);
      serve(*session, urgency, turn->project());
      // A shot's tracing is charged when it lands.
      const double traced_ms =
          flight_.session ? workshop_.engine->tracing_ms() - flight_.tracing_ms : 0;
      queue_.charge(urgency,
                    std::clamp(serving.milliseconds() - traced_ms, 0.0, 2 * queue_.slice_ms()));
      return urgency;
    }
    return least;
  }

  void serve(Session& session, Urgency urgency, sculpt::Project& project) {
    if (!workshop_.engine) open_device();
    tracer::Engine& engine = *workshop_.engine;
    if (lose_device_.exchange(false)) engine.simulate_device_loss();
    Viewer& viewer = session.viewer();
    const Stopwatch uploading;
    const double uploaded_ms = engine.uploading_ms();
    tracer::Tracer& tracer = session.room().prepare(project);
    viewer.note_host_time(uploading.milliseconds());
    if (!viewer.needs_shot()) {
      viewer.work(tracer, queue_.slice_ms());
    } else if (const double traced_ms = engine.tracing_ms(); viewer.start_shot(tracer)) {
      flight_ = {&session, traced_ms, uploaded_ms, urgency};
    }
    if (since_failure_.milliseconds() > device_retry_ms) failures_ = 0;
  }

  void open_device() {
    workshop_.engine = tracer::open_engine(device_options_);
    workshop_.device = workshop_.engine->device().name;
    workshop_.traversal = to_string(workshop_.engine->traversal());
    spdlog::info("tracing on {}, {} traversal", workshop_.device, workshop_.traversal);
  }

  /// The maps are in host memory, so sculpting, saving and downloads go on while there is no
  /// device.
  void recover(const std::exception& error, Room* at_work) {
    flight_ = {};
    // Short of memory, only the project that asked for more gives way.
    if (at_work && workshop_.engine && !dynamic_cast<const tracer::DeviceLost*>(&error)) {
      at_work->fail(error.what());
      if (std::exchange(since_shortage_, {}).elapsed() > end_of_shortage || shortages_ == 0)
        ++shortages_;
      for_each_session([](Session& session) {
        if (session.viewer().has_shots()) session.viewer().forget_device();
      });
      return;
    }
    for (Room& room : rooms_) room.leave_device();
    workshop_.engine.reset();
    since_failure_ = {};
    failures_ = std::min(failures_ + 1, limits::device_recoveries + 1);
    if (failures_ <= limits::device_recoveries)
      spdlog::error("{}; opening the device anew", error.what());
    if (failures_ != limits::device_recoveries) return;
    for_each_session([&](Session& session) {
      session.refuse(
          {"device_failed",
           fmt::format("{}. Your work is safe, and the server keeps trying", error.what())});
    });
  }

  tracer::DeviceOptions device_options_;
  Workshop workshop_;
  std::list<Room> rooms_;
  Flight flight_;
  FairQueue queue_;
  int eager_rooms_ = 0;  ///< With more inputs than their last slice took.
  Stopwatch since_failure_;
  int failures_ = 0;
  Stopwatch since_shortage_;

  std::shared_ptr<Doorbell> doorbell_ = std::make_shared<Doorbell>();
  std::atomic<bool> lose_device_ = false;
  std::atomic<int> shortages_ = 0;
  mutable std::mutex mutex_;  ///< Guards the four that follow.
  Stopwatch since_work_;
  std::vector<std::pair<std::shared_ptr<Studio>, std::shared_ptr<Inbox>>> arrivals_;
  std::vector<std::pair<const Studio*, std::shared_ptr<Inbox>>> clients_;  ///< Arrivals included.
  std::vector<std::function<void()>> calls_;
  std::jthread thread_;
};

Scheduler::Scheduler(const StreamOptions& options, Metrics& metrics)
    : loop_(std::make_unique<Loop>(options, metrics)) {}

Scheduler::~Scheduler() = default;

void Scheduler::warm_up(const std::shared_ptr<Studio>& studio) {
  loop_->call([&] { loop_->warm_up(*studio); }).get();
}

std::shared_ptr<Inbox> Scheduler::join(std::shared_ptr<Studio> studio, Visitor visitor,
                                       protocol::Right right, std::weak_ptr<Link> link) {
  return loop_->join(std::move(studio), std::move(visitor), right, std::move(link));
}

Scheduler::Load Scheduler::load(const Studio& studio, const std::string& name) const {
  return loop_->load(studio, name);
}

std::future<DeviceStatus> Scheduler::status() {
  return loop_->call([loop = loop_.get()] { return loop->status(); });
}

double Scheduler::spare_ms() const {
  return loop_->spare_ms();
}

int Scheduler::shortages() const {
  return loop_->shortages();
}

void Scheduler::simulate_device_loss() {
  loop_->simulate_device_loss();
}

}  // namespace burin::stream
