#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>

namespace burin {

/// Wakes a thread that waits for work. Those who wake it share this, and may outlive the thread.
class WakeEvent {
 public:
  void wake() {
    const std::lock_guard lock(mutex_);
    is_set_ = true;
    changed_.notify_one();
  }

  void wait(const std::stop_token& stop, std::chrono::milliseconds longest) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, stop, longest, [&] { return is_set_; });
    is_set_ = false;
  }

 private:
  std::mutex mutex_;
  std::condition_variable_any changed_;
  bool is_set_ = false;
};

inline void sleep_unless_stopped(const std::stop_token& stop, std::chrono::milliseconds time) {
  WakeEvent().wait(stop, time);
}

}  // namespace burin
