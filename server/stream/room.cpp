#include "server/stream/room.hpp"

#include <spdlog/spdlog.h>

namespace burin::stream {
namespace {

constexpr std::chrono::seconds rest_after_failure{2};

}  // namespace

bool Room::take_inputs(double slice_ms) {
  std::optional<Studio::Turn> turn = studio_->try_turn();
  if (!turn) return false;
  bool has_more = false;
  for (Session& session : sessions_) {
    if (studio_->is_closed())
      session.dismiss(protocol::Refusal{"project_closed", "this project has been deleted"});
    has_more |= session.take_inputs(*turn, slice_ms);
  }
  sessions_.remove_if([&](Session& session) { return session.leave_if_over(*turn); });
  tell_news(*turn);
  return has_more;
}

void Room::tell_news(Studio::Turn& turn) {
  sculpt::Project& project = turn.project();
  const sculpt::Marks marks = project.take_marks();
  const store::Saver::Progress progress = studio_->saver().progress();
  for (Session& session : sessions_) {
    session.tell(project.description(), progress);
    session.viewer().note_edits(marks, project);
    if (auto picture = session.viewer().take_keepsake())
      studio_->saver().keep_thumbnail(std::move(*picture));
  }
}

tracer::Tracer& Room::prepare(sculpt::Project& project) {
  const geometry::Changes changes = project.take_changes();
  try {
    if (tracer_) {
      tracer_->update(changes);
    } else {
      tracer_ = std::make_unique<tracer::Tracer>(workshop_.engine, project.stage());
    }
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
