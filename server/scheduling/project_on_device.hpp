#pragma once

#include <list>

#include "server/clients/session.hpp"
#include "server/scheduling/status.hpp"

namespace burin::scheduling {

/// A project while it has clients: their sessions, and its copy on the device. It belongs to the
/// scheduler's thread.
class ProjectOnDevice {
 public:
  ProjectOnDevice(std::shared_ptr<projects::OpenProject> open_project,
                  clients::SessionContext& context)
      : project_(std::move(open_project)), context_(context) {}
  ProjectOnDevice(const ProjectOnDevice&) = delete;
  ProjectOnDevice& operator=(const ProjectOnDevice&) = delete;

  projects::OpenProject& open_project() const { return *project_; }
  std::list<clients::Session>& sessions() { return sessions_; }
  void admit(std::shared_ptr<clients::Inbox> inbox);

  /// Applies each session's inputs for about this long, unless another thread has locked the
  /// project, and tells all what has changed. Returns whether there is more to do.
  bool take_inputs(double slice_ms);

  /// The project on the device, up to date; null while its maps are on their way or its shaders are
  /// being compiled. Throws an Error if it does not fit there.
  tracer::Tracer* prepare(sculpt::Project& project);
  /// Null unless it is on the device.
  tracer::Tracer* tracer() const { return tracer_.get(); }
  void leave_device();
  /// After an Error from the device that was no loss. Its clients are told, and it waits a while.
  void fail(const std::string& cause);
  /// Whether it cannot use the device just now: after a failure, or during slow work.
  bool must_wait() const;
  /// Whether it can be destroyed without a wait.
  bool is_deserted() const { return sessions_.empty() && !task_.valid(); }
  /// Whether `take_inputs` must be called again soon, even if nothing comes.
  bool owes_news() const { return owes_presence_ || is_draft_; }
  ProjectStatus status() const;

 private:
  /// Has a thread lock the project and do slow work on it.
  void start_task(std::function<void(sculpt::Project&)> work);
  /// Takes the outcome of that thread, and starts it on a draft that is ready.
  void tend_task(const sculpt::Project& project);
  void load(sculpt::Project& project, const std::shared_ptr<tracer::Engine>& engine);
  void tell_news(projects::OpenProject::Lock& lock);

  std::shared_ptr<projects::OpenProject> project_;
  clients::SessionContext& context_;
  std::unique_ptr<tracer::Tracer> tracer_;
  std::list<clients::Session> sessions_;
  std::optional<std::string> failure_;
  Stopwatch since_failure_;
  Stopwatch since_presence_;
  bool owes_presence_ = false;
  bool is_draft_ = false;
  int eager_sessions_ = 0;  ///< With more inputs than their last slice took.
  std::atomic<std::int64_t> device_bytes_ = 0;
  std::atomic<bool> task_has_ended_ = false;
  std::future<void> task_;  ///< It may be using the tracer.
};

}  // namespace burin::scheduling
