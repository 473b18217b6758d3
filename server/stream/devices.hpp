#pragma once

#include <list>

#include "server/stream/scheduler.hpp"

namespace burin::stream {

/// A scheduler for each of the server's devices. A project's viewers all share one; its first
/// viewer takes it to the device that has the fewest. Any thread may use it.
class Devices {
 public:
  explicit Devices(const StreamOptions& options);

  Scheduler& first() { return schedulers_.front(); }
  /// In the order of their selectors.
  const std::list<Scheduler>& all() const { return schedulers_; }

  /// A new client's inbox. Throws Busy if the server is full, or if `is_limited` and the person has
  /// their fair share.
  std::shared_ptr<Inbox> join(std::shared_ptr<Studio> studio, Visitor visitor,
                              protocol::Right right, bool is_limited, std::weak_ptr<Link> link);

  /// Each waits a few seconds at most.
  std::vector<DeviceStatus> status();
  std::string metrics(const Metrics::JobCounts& jobs) { return metrics_.report(status(), jobs); }

  /// Applies the inputs that have come, and closes the devices. No other thread may be using them.
  void stop() { schedulers_.clear(); }

 private:
  Metrics metrics_;
  std::list<Scheduler> schedulers_;
  std::mutex mutex_;
  std::int64_t last_id_ = 0;
};

}  // namespace burin::stream
