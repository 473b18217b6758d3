#include "server/scheduling/project_on_device.hpp"

#include <spdlog/spdlog.h>

namespace burin::scheduling {
namespace {

constexpr std::chrono::seconds rest_after_failure{2};
/// Cursors and followed cameras are passed on at most this often.
constexpr std::chrono::milliseconds presence_period{30};
/// The CPU back end takes some ten milliseconds for each of these.
constexpr std::size_t quick_prisms_to_load = 20'000;
constexpr std::size_t quick_tiles_to_load = 20'000;
constexpr std::size_t quick_sky_pixels = 1 << 20;

bool is_slow_to_load(const geometry::PreparedScene& prepared, bool is_new) {
  const geometry::Changes& changes = prepared.changes();
  const bool is_whole = is_new || changes.geometry;
  const std::size_t tiles =
      is_whole ? prepared.first_tile(static_cast<int>(prepared.scene().objects.size()))
               : changes.tiles.size();
  const auto& sky = prepared.scene().environment.map;
  return (is_whole ? prepared.prisms().size() : changes.prisms.size()) > quick_prisms_to_load ||
         tiles > quick_tiles_to_load ||
         ((is_whole || changes.lighting || changes.materials) && sky &&
          sky->pixels.size() > quick_sky_pixels);
}

}  // namespace

void ProjectOnDevice::admit(std::shared_ptr<clients::Inbox> inbox) {
  sessions_.emplace_back(std::move(inbox), *project_, context_, [this](std::int64_t id) {
    return std::ranges::any_of(sessions_,
                               [&](const clients::Session& each) { return each.is_peer(id); });
  });
}

bool ProjectOnDevice::take_inputs(double slice_ms) {
  std::optional<projects::OpenProject::Lock> lock = project_->try_lock();
  if (!lock) return false;
  tend_task(lock->project());
  int eager = 0;
  for (clients::Session& session : sessions_) {
    if (project_->is_closed())
      session.dismiss(protocol::Refusal{"project_closed", "this project has been deleted"});
    eager += session.take_inputs(*lock, slice_ms / std::max(eager_sessions_, 1)) ? 1 : 0;
  }
  sessions_.remove_if([&](clients::Session& session) { return session.leave_if_over(*lock); });
  tell_news(*lock);
  is_draft_ = lock->project().is_draft();
  eager_sessions_ = eager;
  return eager > 0;
}

void ProjectOnDevice::start_task(std::function<void(sculpt::Project&)> work) {
  task_has_ended_ = false;
  task_ = std::async(std::launch::async, [this, work = std::move(work)] {
    const projects::OpenProject::Lock lock = project_->lock();
    // The scheduler reads this only under the lock, so not before this thread has released it.
    task_has_ended_ = true;
    work(lock.project());
  });
}

void ProjectOnDevice::tend_task(const sculpt::Project& project) {
  try {
    if (task_.valid() && task_has_ended_) task_.get();
    if (project.is_draft() && !project.is_refining() && !must_wait())
      start_task(&sculpt::Project::finish_draft);
  } catch (const std::exception& error) {
    fail(error.what());
  }
}

void ProjectOnDevice::tell_news(projects::OpenProject::Lock& lock) {
  sculpt::Project& project = lock.project();
  const sculpt::DirtySpheres dirty = project.take_dirty_spheres();
  const store::Saver::Progress progress = project_->saver().progress();
  for (clients::Session& session : sessions_) {
    session.tell(project.description(), progress);
    session.view().note_edits(dirty, project, session.author());
    if (auto picture = session.view().take_thumbnail())
      project_->saver().keep_thumbnail(std::move(*picture));
  }
  owes_presence_ = since_presence_.elapsed() < presence_period;
  if (owes_presence_) return;
  since_presence_ = {};
  std::vector<clients::PeerState> all;
  for (clients::Session& session : sessions_) {
    if (std::optional<clients::PeerState> one = session.peer_state(project.prepared()))
      all.push_back(std::move(*one));
  }
  for (clients::Session& session : sessions_) session.update_presence(all);
}

ProjectStatus ProjectOnDevice::status() const {
  const store::Saver::Progress progress = project_->saver().progress();
  ProjectStatus loaded{project_->id(),
                       project_->snapshot()->name,
                       static_cast<std::uint64_t>(std::max<std::int64_t>(device_bytes_, 0)),
                       progress.wanted - progress.durable,
                       progress.fault,
                       {}};
  for (const clients::Session& session : sessions_) {
    loaded.viewers.push_back(session.status());
  }
  return loaded;
}

void ProjectOnDevice::load(sculpt::Project& project,
                           const std::shared_ptr<tracer::Engine>& engine) {
  const geometry::Changes changes = project.take_changes();
  const std::uint64_t before = engine->allocated_bytes();
  if (tracer_) {
    tracer_->update(changes);
  } else {
    tracer_ = std::make_unique<tracer::Tracer>(engine, project.prepared());
  }
  device_bytes_ += static_cast<std::int64_t>(engine->allocated_bytes() - before);
}

tracer::Tracer* ProjectOnDevice::prepare(sculpt::Project& project) {
  const bool is_slow = is_slow_to_load(project.prepared(), !tracer_);
  if (is_slow) {
    for (clients::Session& session : sessions_) session.view().doubt_speed();
  }
  if (is_slow && context_.engine->loads_on_any_thread()) {
    start_task([this, engine = context_.engine](sculpt::Project& own) { load(own, engine); });
    return nullptr;
  }
  try {
    load(project, context_.engine);
    if (tracer_->is_uploading()) return nullptr;
    if (!tracer_->is_warm()) {
      tracer_->start_compiling();
      if (tracer_->is_compiling()) return nullptr;
      // Here, as the time of a first dispatch would mislead the ladder.
      tracer_->warm_up(tracer::Pass::beauty, true);
    }
  } catch (...) {
    leave_device();
    throw;
  }
  return tracer_.get();
}

void ProjectOnDevice::leave_device() {
  if (task_.valid()) task_.wait();
  for (clients::Session& session : sessions_) session.view().forget_device();
  tracer_.reset();
  device_bytes_ = 0;
}

void ProjectOnDevice::fail(const std::string& cause) {
  leave_device();
  const bool is_news = failure_ != cause || since_failure_.elapsed() > 10 * rest_after_failure;
  failure_ = cause;
  since_failure_ = {};
  if (!is_news) return;
  spdlog::warn("project {} cannot be shown: {}", in_quotes(project_->id()), cause);
  for (clients::Session& session : sessions_)
    session.refuse(
        {"no_room",
         fmt::format("{}. Your work is safe, and the picture returns when there is room", cause)});
}

bool ProjectOnDevice::must_wait() const {
  return task_.valid() || (failure_ && since_failure_.elapsed() < rest_after_failure) ||
         (tracer_ && tracer_->is_compiling());
}

}  // namespace burin::scheduling
