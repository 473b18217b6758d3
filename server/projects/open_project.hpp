#pragma once

#include <atomic>

#include "base/wake_event.hpp"
#include "server/sculpt/project.hpp"
#include "server/store/saver.hpp"

namespace burin::projects {

/// A project that is loaded into memory. One thread at a time locks it: the scheduler for strokes
/// and frames, and others for edits, which may take long. The scheduler never waits for the lock,
/// so one project's slow edit holds up no other project.
class OpenProject {
 public:
  /// When it is released, other threads can read what was made under it.
  class Lock {
   public:
    Lock(OpenProject& open_project, std::unique_lock<std::mutex> lock, bool wakes)
        : project_(open_project), lock_(std::move(lock)), wakes_(wakes) {}
    Lock(Lock&&) = default;
    ~Lock();

    sculpt::Project& project() const { return project_.project_; }
    /// Has the document saved, and returns its number in Saver::Progress.
    std::int64_t save() const {
      return project_.saver_.save(project().snapshot(), project().history());
    }

   private:
    OpenProject& project_;
    std::unique_lock<std::mutex> lock_;
    bool wakes_;
  };

  OpenProject(std::string id, const std::shared_ptr<store::ProjectFile>& file,
              const sculpt::Overrides& overrides);

  const std::string& id() const { return id_; }
  store::Saver& saver() { return saver_; }

  /// It needs no lock.
  sculpt::History& history() { return project_.history(); }

  Lock lock();
  /// Nothing while another thread has the lock or waits for it. That one sets the wake event.
  std::optional<Lock> try_lock();

  /// As when the last lock was released.
  sculpt::Snapshot snapshot() const;
  protocol::Description description() const;

  /// That of the scheduler which shows the project. It is set after edits and for saves.
  void set_wake_event(std::shared_ptr<WakeEvent> wake_event);
  /// The project has been deleted.
  void close();
  bool is_closed() const { return is_closed_; }

 private:
  OpenProject(std::string id, std::shared_ptr<store::ProjectFile> file,
              const sculpt::Overrides& overrides, store::SavedWork work);
  void wake() const;

  std::string id_;
  std::mutex project_mutex_;
  std::atomic<int> waiting_ = 0;
  sculpt::Project project_;
  std::atomic<bool> is_closed_ = false;

  mutable std::mutex mutex_;  ///< Guards the three that follow.
  sculpt::Snapshot snapshot_;
  protocol::Description description_;
  std::shared_ptr<WakeEvent> wake_event_;
  store::Saver saver_;
};

}  // namespace burin::projects
