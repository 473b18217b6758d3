#include "server/stream/room.hpp"

#include <spdlog/spdlog.h>

namespace burin::stream {
namespace {

constexpr std::chrono::seconds rest_after_failure{2};
/// Cursors and followed cameras are passed on at most this often.
constexpr std::chrono::milliseconds meeting_period{30};

}  // namespace

bool Room::take_inputs(double slice_ms) {
  std::optional<Studio::Turn> turn = studio_->try_turn();
  if (!turn) return false;
  int eager = 0;
  for (Session& session : sessions_) {
    if (studio_->is_closed())
      session.dismiss(protocol::Refusal{"project_closed", "this project has been deleted"});
    eager += session.take_inputs(*turn, slice_ms / std::max(eager_sessions_, 1)) ? 1 : 0;
  }
  sessions_.remove_if([&](Session& session) { return session.leave_if_over(*turn); });
  tell_news(*turn);
  eager_sessions_ = eager;
  return eager > 0;
}

void Room::tell_news(Studio::Turn& turn) {
  sculpt::Project& project = turn.project();
  const sculpt::Marks marks = project.take_marks();
  const store::Saver::Progress progress = studio_->saver().progress();
  for (Session& session : sessions_) {
    session.tell(project.description(), progress);
    session.viewer().note_edits(marks, project, session.author());
    if (auto picture = session.viewer().take_keepsake())
      studio_->saver().keep_thumbnail(std::move(*picture));
  }
  owes_meeting_ = since_meeting_.elapsed() < meeting_period;
  if (owes_meeting_) return;
  since_meeting_ = {};
  std::vector<Appearance> all;
  for (Session& session : sessions_) {
    if (std::optional<Appearance> one = session.appearance(project.stage()))
      all.push_back(std::move(*one));
  }
  for (Session& session : sessions_) session.meet(all);
}

RoomStatus Room::status() const {
  const store::Saver::Progress progress = studio_->saver().progress();
  RoomStatus room{studio_->id(),
                  studio_->snapshot()->name,
                  static_cast<std::uint64_t>(device_bytes_),
                  progress.wanted - progress.durable,
                  progress.fault,
                  {}};
  for (const Session& session : sessions_) {
    room.viewers.push_back(session.status());
  }
  return room;
}

tracer::Tracer& Room::prepare(sculpt::Project& project) {
  const geometry::Changes changes = project.take_changes();
  const auto allocated = [&] {
    return static_cast<std::int64_t>(workshop_.engine->allocated_bytes());
  };
  const std::int64_t before = allocated();
  try {
    if (tracer_) {
      tracer_->update(changes);
    } else {
      tracer_ = std::make_unique<tracer::Tracer>(workshop_.engine, project.stage());
    }
    device_bytes_ += allocated() - before;
    // Here, as the time of a first dispatch would mislead the ladder.
    if (!tracer_->is_warm()) tracer_->warm_up(tracer::Pass::beauty, true);
  } catch (...) {
    leave_device();
    throw;
  }
  return *tracer_;
}

void Room::leave_device() {
  for (Session& session : sessions_) session.viewer().forget_device();
  tracer_.reset();
  device_bytes_ = 0;
}

void Room::fail(const std::string& cause) {
  leave_device();
  const bool is_news = failure_ != cause || since_failure_.elapsed() > 10 * rest_after_failure;
  failure_ = cause;
  since_failure_ = {};
  if (!is_news) return;
  spdlog::warn("project {} cannot be shown: {}", in_quotes(studio_->id()), cause);
  for (Session& session : sessions_)
    session.refuse(
        {"no_room",
         fmt::format("{}. Your work is safe, and the picture returns when there is room", cause)});
}

bool Room::is_resting() const {
  return failure_ && since_failure_.elapsed() < rest_after_failure;
}

}  // namespace burin::stream
