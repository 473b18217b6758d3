#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace burin {

/// Threads that begin tasks in order. Tasks must not throw; those that have not begun when the
/// worker is destroyed are dropped.
class Worker {
 public:
  using Task = std::function<void()>;

  explicit Worker(std::size_t capacity, int threads = 1);

  /// Waits for room in the queue.
  void post(Task task);

 private:
  void run(const std::stop_token& stop);

  std::size_t capacity_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<Task> tasks_;
  std::vector<std::jthread> threads_;
};

}  // namespace burin
