#pragma once

#include <future>
#include <memory>
#include <thread>

#include "base/wake_event.hpp"
#include "renderer/tracer/device.hpp"
#include "server/clients/inbox.hpp"
#include "server/scheduling/metrics.hpp"

namespace burin::projects {
class OpenProject;
}

namespace burin::scheduling {

struct SchedulerOptions {
  tracer::DeviceOptions device;
  double frame_ms = 20;  ///< The time that a stroke's frame may take; 0 keeps full quality.
  std::string version;   ///< For the welcome.
  std::vector<std::string> more_devices;  ///< Selectors, with the same options otherwise.
};

/// The thread that owns one device. It applies the clients' inputs to their projects, and in
/// between has a DeviceRunner trace their frames.
class Scheduler {
 public:
  /// Returns once the device is open.
  Scheduler(const SchedulerOptions& options, Metrics& metrics);
  /// Applies the inputs that it has, and ends the open strokes.
  ~Scheduler();
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;

  // Any thread may call these.

  /// Compiles a project's shaders ahead of its first client. Throws an Error if it does not fit.
  void warm_up(const std::shared_ptr<projects::OpenProject>& open_project);
  /// A new client's inbox.
  std::shared_ptr<clients::Inbox> join(std::shared_ptr<projects::OpenProject> open_project,
                                       clients::ClientIdentity client, protocol::Right right,
                                       std::weak_ptr<clients::ClientChannel> channel);

  struct Load {
    bool has_project = false;
    std::size_t clients = 0;
    std::size_t namesakes = 0;  ///< Clients with this name.
  };
  Load load(const projects::OpenProject& open_project, const std::string& name) const;
  std::future<DeviceStatus> status();
  struct JobSlice {
    double ms;
    bool is_contended;  ///< Someone sculpts or moves their camera.
  };
  /// For how long a job may take the device at a time. While it keeps asking, converging pictures
  /// leave it most of the time.
  JobSlice ask_for_job() const;
  /// How often a lack of device memory has begun.
  int shortages() const;

  /// Loses the device before the next slice, so that recovery can be tested.
  void simulate_device_loss();

 private:
  struct State;
  using Inboxes = std::vector<
      std::pair<std::shared_ptr<projects::OpenProject>, std::shared_ptr<clients::Inbox>>>;

  void run(const std::stop_token& stop);
  /// Admits new clients, and applies inputs for about this long in each project. Returns whether
  /// any are left.
  bool take_inputs(double slice_ms);
  void apply_last_inputs();
  /// Has the scheduler's thread call `work`.
  template <typename Work>
  auto call(Work work);

  std::unique_ptr<State> state_;  ///< What belongs to the scheduler's thread.
  std::shared_ptr<WakeEvent> wake_event_ = std::make_shared<WakeEvent>();

  mutable std::mutex mutex_;  ///< Guards the five that follow.
  std::optional<Stopwatch> since_input_;
  mutable std::optional<Stopwatch> since_job_;
  Inboxes arrivals_;
  /// Arrivals included.
  std::vector<std::pair<const projects::OpenProject*, std::shared_ptr<clients::Inbox>>> clients_;
  std::vector<std::function<void()>> calls_;
  std::jthread thread_;
};

}  // namespace burin::scheduling
