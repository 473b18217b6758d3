#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace burin {

/// A thread that runs tasks in order. Tasks must not throw; those that have not begun when the
/// worker is destroyed are dropped.
class Worker {
 public:
  using Task = std::function<void()>;

  explicit Worker(std::size_t capacity)
      : capacity_(capacity), thread_([this](const std::stop_token& stop) { run(stop); }) {}

  /// Waits for room in the queue.
  void post(Task task);

 private:
  void run(const std::stop_token& stop);

  std::size_t capacity_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<Task> tasks_;
  std::jthread thread_;
};

}  // namespace burin
