#include "server/scheduling/scheduler.hpp"

#include "server/scheduling/device_runner.hpp"

namespace burin::scheduling {
namespace {

/// How long one client's inputs are applied before the others, and its own frames, get a turn.
/// While the device traces, it is looked at more often.
constexpr double input_slice_ms = 25;
constexpr double overlapped_slice_ms = 2;
constexpr std::chrono::milliseconds short_wait{15};
/// A job that has not asked for this long has ended.
constexpr std::chrono::milliseconds job_absence{300};
constexpr std::chrono::milliseconds pause_for_jobs{50};
/// Jobs' slices are short while anyone might take up a brush.
constexpr double contended_job_slice_ms = 8;
constexpr double watched_job_slice_ms = 20;
constexpr double lone_job_slice_ms = 250;

tracer::DeviceOptions in_parts(tracer::DeviceOptions options) {
  options.uploads_in_parts = true;
  return options;
}

}  // namespace

struct Scheduler::State {
  State(const SchedulerOptions& options, Metrics& metrics)
      : context{options.frame_ms, options.version,
                [&metrics](const protocol::Frame& frame, std::optional<double> stroke_ms) {
                  metrics.note_frame(frame.header, frame.jpeg.size(), stroke_ms);
                }},
        runner(in_parts(options.device), context, projects) {}

  clients::SessionContext context;
  std::list<ProjectOnDevice> projects;
  DeviceRunner runner;
  int busy_projects = 0;  ///< With more inputs than their last slice took.
};

Scheduler::Scheduler(const SchedulerOptions& options, Metrics& metrics)
    : state_(std::make_unique<State>(options, metrics)),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

Scheduler::~Scheduler() = default;

void Scheduler::run(const std::stop_token& stop) {
  using view::Urgency;
  while (!stop.stop_requested()) {
    const bool has_inputs = take_inputs(state_->runner.is_tracing()
                                            ? overlapped_slice_ms
                                            : input_slice_ms / std::max(state_->busy_projects, 1));
    const Urgency urgency = state_->runner.advance(has_inputs);
    {
      const std::lock_guard lock(mutex_);
      FairQueue& queue = state_->runner.queue();
      if (queue.is_contended() && !clients_.empty()) since_input_.emplace();
      queue.has_job = since_job_ && since_job_->elapsed() < job_absence;
    }
    if (has_inputs || urgency < Urgency::soon) continue;
    const bool has_work_soon = urgency == Urgency::soon ||
                               std::ranges::any_of(state_->projects, &ProjectOnDevice::owes_news);
    wake_event_->wait(stop, has_work_soon ? short_wait : std::chrono::hours(1));
  }
  apply_last_inputs();
}

bool Scheduler::take_inputs(double slice_ms) {
  std::list<ProjectOnDevice>& loaded = state_->projects;
  std::unique_lock lock(mutex_);
  const Inboxes arrivals = std::exchange(arrivals_, {});
  const auto calls = std::exchange(calls_, {});
  lock.unlock();
  for (const auto& [project, inbox] : arrivals) {
    const auto found = std::ranges::find(
        loaded, project.get(), [](const ProjectOnDevice& each) { return &each.open_project(); });
    (found == loaded.end() ? loaded.emplace_back(project, state_->context) : *found).admit(inbox);
  }
  state_->busy_projects = 0;
  for (ProjectOnDevice& project : loaded)
    state_->busy_projects += project.take_inputs(slice_ms) ? 1 : 0;
  // A project that nobody views leaves the device.
  loaded.remove_if(std::mem_fn(&ProjectOnDevice::is_deserted));
  for (const auto& each : calls) each();

  lock.lock();
  clients_.clear();
  for (const auto& [project, inbox] : arrivals_) clients_.emplace_back(project.get(), inbox);
  for (ProjectOnDevice& project : loaded) {
    for (const clients::Session& session : project.sessions())
      clients_.emplace_back(&project.open_project(), session.inbox());
  }
  return state_->busy_projects > 0;
}

void Scheduler::apply_last_inputs() {
  for (ProjectOnDevice& project : state_->projects) project.leave_device();
  for (const Stopwatch stopping;
       !state_->projects.empty() && stopping.elapsed() < limits::last_inputs;
       std::this_thread::yield()) {
    if (take_inputs(input_slice_ms)) continue;
    for (ProjectOnDevice& project : state_->projects) {
      for (clients::Session& session : project.sessions()) {
        if (!session.is_editing()) session.dismiss();
      }
    }
  }
}

template <typename Work>
auto Scheduler::call(Work work) {
  const auto task = std::make_shared<std::packaged_task<decltype(work())()>>(std::move(work));
  auto result = task->get_future();
  const std::lock_guard lock(mutex_);
  if (calls_.size() < limits::connections) calls_.emplace_back([task] { (*task)(); });
  wake_event_->wake();
  return result;
}

void Scheduler::warm_up(const std::shared_ptr<projects::OpenProject>& open_project) {
  call([&] {
    tracer::Tracer(state_->context.engine, open_project->lock().project().prepared())
        .warm_up(tracer::Pass::beauty, true);
  }).get();
}

std::shared_ptr<clients::Inbox> Scheduler::join(std::shared_ptr<projects::OpenProject> open_project,
                                                clients::ClientIdentity client,
                                                protocol::Right right,
                                                std::weak_ptr<clients::ClientChannel> channel) {
  auto inbox = std::make_shared<clients::Inbox>(std::move(client), right, std::move(channel),
                                                [event = wake_event_] { event->wake(); });
  open_project->set_wake_event(wake_event_);
  const std::lock_guard lock(mutex_);
  clients_.emplace_back(open_project.get(), inbox);
  arrivals_.emplace_back(std::move(open_project), inbox);
  return inbox;
}

Scheduler::Load Scheduler::load(const projects::OpenProject& open_project,
                                const std::string& name) const {
  const std::lock_guard lock(mutex_);
  Load load{.clients = clients_.size()};
  for (const auto& [their_project, inbox] : clients_) {
    load.has_project |= their_project == &open_project;
    load.namesakes += inbox->client().name == name ? 1 : 0;
  }
  return load;
}

std::future<DeviceStatus> Scheduler::status() {
  return call([this] {
    const clients::SessionContext& context = state_->context;
    DeviceStatus device{context.device, context.traversal, context.engine != nullptr};
    if (context.engine) {
      device.warning = context.engine->device().warning;
      device.used_bytes = context.engine->allocated_bytes();
      device.memory_bytes = context.engine->device().memory_bytes;
      device.busy_ms = context.engine->tracing_ms() + context.engine->uploading_ms();
    }
    for (const ProjectOnDevice& project : state_->projects)
      device.projects.push_back(project.status());
    return device;
  });
}

Scheduler::JobSlice Scheduler::ask_for_job() const {
  const std::lock_guard lock(mutex_);
  since_job_.emplace();
  if (clients_.empty()) return {lone_job_slice_ms, false};
  const bool is_contended = since_input_ && since_input_->elapsed() < pause_for_jobs;
  return {is_contended ? contended_job_slice_ms : watched_job_slice_ms, is_contended};
}

int Scheduler::shortages() const {
  return state_->runner.shortages();
}

void Scheduler::simulate_device_loss() {
  state_->runner.simulate_device_loss();
  wake_event_->wake();
}

}  // namespace burin::scheduling
