#include "server/projects/open_project.hpp"

namespace burin::projects {

OpenProject::Lock::~Lock() {
  if (!lock_) return;
  {
    const std::lock_guard lock(project_.mutex_);
    project_.snapshot_ = project().snapshot();
    project_.description_ = project().description();
  }
  lock_.unlock();
  if (wakes_) project_.wake();
}

OpenProject::OpenProject(std::string id, const std::shared_ptr<store::ProjectFile>& file,
                         const sculpt::Overrides& overrides)
    : OpenProject(std::move(id), file, overrides, file->load_work()) {}

OpenProject::OpenProject(std::string id, std::shared_ptr<store::ProjectFile> file,
                         const sculpt::Overrides& overrides, store::SavedWork work)
    : id_(std::move(id)),
      project_(std::move(work.document), overrides),
      snapshot_(project_.snapshot()),
      description_(project_.description()),
      saver_(std::move(file), snapshot_, [this] { wake(); }) {
  project_.allow_drafts();
  for (const sculpt::KeptStep& step : work.steps) history().restore(step);
}

OpenProject::Lock OpenProject::lock() {
  ++waiting_;
  std::unique_lock lock(project_mutex_);
  --waiting_;
  return {*this, std::move(lock), true};
}

std::optional<OpenProject::Lock> OpenProject::try_lock() {
  if (waiting_ > 0) return std::nullopt;
  std::unique_lock lock(project_mutex_, std::try_to_lock);
  if (!lock) return std::nullopt;
  return Lock(*this, std::move(lock), false);
}

sculpt::Snapshot OpenProject::snapshot() const {
  const std::lock_guard lock(mutex_);
  return snapshot_;
}

protocol::Description OpenProject::description() const {
  const std::lock_guard lock(mutex_);
  return description_;
}

void OpenProject::set_wake_event(std::shared_ptr<WakeEvent> wake_event) {
  const std::lock_guard lock(mutex_);
  wake_event_ = std::move(wake_event);
}

void OpenProject::close() {
  is_closed_ = true;
  wake();
}

void OpenProject::wake() const {
  const std::lock_guard lock(mutex_);
  if (wake_event_) wake_event_->wake();
}

}  // namespace burin::projects
