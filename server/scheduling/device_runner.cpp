#include "server/scheduling/device_runner.hpp"

#include <spdlog/spdlog.h>

namespace burin::scheduling {
namespace {

using view::Urgency;

constexpr std::chrono::milliseconds no_time{0};
constexpr std::chrono::milliseconds device_poll{1};
constexpr double device_retry_ms = 2000;
constexpr std::chrono::seconds end_of_shortage{20};

}  // namespace

DeviceRunner::DeviceRunner(tracer::DeviceOptions options, clients::SessionContext& context,
                           std::list<ProjectOnDevice>& projects, OpenEngine open_engine)
    : open_engine_(std::move(open_engine)),
      options_(std::move(options)),
      context_(context),
      projects_(projects) {
  open_device();
}

Urgency DeviceRunner::advance(bool has_inputs) {
  at_work_ = nullptr;
  try {
    if (tracing_ && !context_.engine->is_idle_within(has_inputs ? no_time : device_poll))
      return Urgency::edit;
    // The next frame starts before the last is read back.
    const std::optional<StartedFrame> last = take_traced();
    const Urgency urgency = serve_next(last.has_value());
    if (last) finish(*last);
    // A frame that is done already, as on the CPU, does not wait for the next.
    if (tracing_ && context_.engine->is_idle_within(no_time)) {
      if (const std::optional<StartedFrame> next = take_traced()) finish(*next);
    }
    if (!last) return urgency;
  } catch (const std::exception& error) {
    recover(error);
  }
  return Urgency::edit;
}

std::optional<DeviceRunner::StartedFrame> DeviceRunner::take_traced() {
  const std::optional<StartedFrame> last = std::exchange(tracing_, std::nullopt);
  if (!last) return last;
  const double tracing_ms = context_.engine->tracing_ms() - last->tracing_ms;
  last->client.session->view().note_trace_time(
      tracing_ms, context_.engine->uploading_ms() - last->uploading_ms);
  queue_.charge(last->urgency, tracing_ms);
  return last;
}

void DeviceRunner::finish(const StartedFrame& frame) {
  at_work_ = frame.client.project;
  const Stopwatch finishing;
  frame.client.session->view().finish_frame(*at_work_->tracer());
  queue_.charge(frame.urgency, finishing.milliseconds());
}

Urgency DeviceRunner::serve_next(bool only_frames) {
  std::vector<Client> waiting;
  Urgency least = Urgency::none;
  for (const Client& client : all_clients()) {
    const Urgency urgency = std::max(client.session->view().urgency(),
                                     client.project->must_wait() ? Urgency::soon : Urgency::edit);
    if (urgency < Urgency::soon) waiting.push_back(client);
    if (urgency <= Urgency::soon) least = Urgency::soon;
  }
  if (!waiting.empty() && !context_.engine && failures_ > 1 &&
      since_failure_.milliseconds() < device_retry_ms)
    return Urgency::soon;
  for (const Client& client : queue_.order(waiting)) {
    if (only_frames && !client.session->view().needs_tracing()) break;
    const auto lock = client.project->open_project().try_lock();
    if (!lock) continue;
    at_work_ = client.project;
    const Urgency urgency = client.session->view().urgency();
    const Stopwatch serving;
    queue_.note_served(*client.session, urgency);
    serve(client, urgency, lock->project());
    // A frame's tracing is charged when it has ended.
    const double traced_ms = tracing_ ? context_.engine->tracing_ms() - tracing_->tracing_ms : 0;
    queue_.charge(urgency,
                  std::clamp(serving.milliseconds() - traced_ms, 0.0, 2 * queue_.slice_ms()));
    return urgency;
  }
  return least;
}

void DeviceRunner::serve(const Client& client, Urgency urgency, sculpt::Project& project) {
  if (!context_.engine) open_device();
  tracer::Engine& engine = *context_.engine;
  if (lose_device_.exchange(false)) engine.simulate_device_loss();
  view::ClientView& view = client.session->view();
  const Stopwatch uploading;
  const double uploaded_ms = engine.uploading_ms();
  if (!client.project->prepare(project)) return;
  tracer::Tracer& tracer = *client.project->tracer();
  view.note_host_time(uploading.milliseconds());
  if (!view.needs_tracing()) {
    view.work(tracer, queue_.slice_ms());
  } else if (const double traced_ms = engine.tracing_ms(); view.start_frame(tracer)) {
    tracing_ = {client, traced_ms, uploaded_ms, urgency};
  }
  if (since_failure_.milliseconds() > device_retry_ms) failures_ = 0;
}

void DeviceRunner::open_device() {
  context_.engine = open_engine_(options_);
  context_.device = context_.engine->device().name;
  context_.traversal = to_string(context_.engine->traversal());
  spdlog::info("tracing on {}, {} traversal", context_.device, context_.traversal);
  if (const std::string& warning = context_.engine->device().warning; !warning.empty())
    spdlog::warn("{}", warning);
}

/// The maps are in host memory, so sculpting, saving and downloads go on while there is no device.
void DeviceRunner::recover(const std::exception& error) {
  tracing_.reset();
  // Short of memory, only the project that asked for more gives way.
  if (at_work_ && context_.engine && !dynamic_cast<const tracer::DeviceLost*>(&error)) {
    at_work_->fail(error.what());
    if (std::exchange(since_shortage_, {}).elapsed() > end_of_shortage || shortages_ == 0)
      ++shortages_;
    for (const Client& client : all_clients()) {
      if (client.session->view().has_pending_frames()) client.session->view().forget_device();
    }
    return;
  }
  for (ProjectOnDevice& project : projects_) project.leave_device();
  if (context_.engine) ++options_.losses;
  context_.engine.reset();
  since_failure_ = {};
  failures_ = std::min(failures_ + 1, limits::device_recoveries + 1);
  if (failures_ <= limits::device_recoveries)
    spdlog::error("{}; opening the device anew", error.what());
  if (failures_ != limits::device_recoveries) return;
  for (const Client& client : all_clients()) {
    client.session->refuse(
        {"device_failed",
         fmt::format("{}. Your work is safe, and the server keeps trying", error.what())});
  }
}

std::vector<Client> DeviceRunner::all_clients() const {
  std::vector<Client> all;
  for (ProjectOnDevice& project : projects_) {
    for (clients::Session& session : project.sessions()) all.push_back({&project, &session});
  }
  return all;
}

}  // namespace burin::scheduling
