#pragma once

#include <list>

#include "server/scheduling/scheduler.hpp"

namespace burin::scheduling {

/// A scheduler for each of the server's devices. A project's clients all share one; its first
/// client takes it to the device that has the fewest. Any thread may use it.
class Devices {
 public:
  explicit Devices(const SchedulerOptions& options);

  Scheduler& first() { return schedulers_.front(); }
  /// In the order of their selectors.
  const std::list<Scheduler>& all() const { return schedulers_; }

  /// A new client's inbox. Throws Busy if the server is full, or if `is_limited` and the person has
  /// their fair share.
  std::shared_ptr<clients::Inbox> join(std::shared_ptr<projects::OpenProject> open_project,
                                       clients::ClientIdentity client, protocol::Right right,
                                       bool is_limited,
                                       std::weak_ptr<clients::ClientChannel> channel);

  /// It waits a few seconds at most.
  std::vector<DeviceStatus> status();
  const Metrics& metrics() const { return metrics_; }

  /// Applies the inputs that have come, and closes the devices. No other thread may be using them.
  void stop() { schedulers_.clear(); }

 private:
  Metrics metrics_;
  std::list<Scheduler> schedulers_;
  std::mutex mutex_;
  std::int64_t last_id_ = 0;
};

}  // namespace burin::scheduling
