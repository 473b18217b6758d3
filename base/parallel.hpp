#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace burin {

/// Threads that join in others' loops. A loop's own thread works too, so loops may nest.
class ThreadPool {
 public:
  /// `threads` counts the one that calls.
  explicit ThreadPool(int threads);
  ~ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  /// Calls `body(i)` for every i below `count`. Threads take `grain` indices at a time, which
  /// should be worth about 50 microseconds. The first exception ends the loop and is passed on.
  void for_each(std::size_t count, std::size_t grain, const std::function<void(std::size_t)>& body);

 private:
  struct Loop;
  class Helpers;
  std::unique_ptr<Helpers> helpers_;
};

/// The same on a pool that has all the cores that this process may use.
void parallel_for(std::size_t count, std::size_t grain,
                  const std::function<void(std::size_t)>& body);

}  // namespace burin
