#include "base/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <list>
#include <mutex>
#include <thread>
#include <vector>

#include "base/machine.hpp"

namespace burin {
namespace {

/// Waking a core that sleeps takes about this long, and far longer in a virtual machine. Loops
/// often follow each other sooner, so a thread looks out for that long before it sleeps.
constexpr std::chrono::microseconds spin_time(100);

template <typename Condition>
void spin_until(const Condition& holds) {
  const auto end = std::chrono::steady_clock::now() + spin_time;
  while (!holds() && std::chrono::steady_clock::now() < end) std::this_thread::yield();
}

}  // namespace

struct ThreadPool::Loop {
  std::size_t count;
  std::size_t grain;
  const std::function<void(std::size_t)>& body;
  std::atomic<std::size_t> next = 0;
  std::atomic_flag has_failed;
  std::exception_ptr failure;
  std::atomic<int> helpers = 0;

  void work() {
    try {
      for (std::size_t first = next.fetch_add(grain); first < count;
           first = next.fetch_add(grain)) {
        for (std::size_t i = first; i < std::min(first + grain, count); ++i) body(i);
      }
    } catch (...) {
      next = count;
      if (!has_failed.test_and_set()) failure = std::current_exception();
    }
  }
};

class ThreadPool::Helpers {
 public:
  explicit Helpers(int count) {
    for (int i = 0; i < count; ++i)
      threads_.emplace_back([this](const std::stop_token& stop) { help(stop); });
  }

  void run(Loop& loop) {
    std::unique_lock lock(mutex_);
    loops_.push_front(&loop);
    ++offers_;
    lock.unlock();
    for (std::size_t i = 1; i < std::min(loop.count / loop.grain, threads_.size() + 1); ++i)
      offered_.notify_one();
    loop.work();
    spin_until([&] { return loop.helpers == 0; });
    lock.lock();
    loops_.remove(&loop);
    left_.wait(lock, [&] { return loop.helpers == 0; });
  }

 private:
  void help(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (offered_.wait(lock, stop, [&] { return !loops_.empty(); })) {
      Loop& loop = *loops_.front();
      ++loop.helpers;
      lock.unlock();
      loop.work();
      lock.lock();
      loops_.remove(&loop);
      if (--loop.helpers == 0) left_.notify_all();
      if (!loops_.empty()) continue;
      const unsigned seen = offers_;
      lock.unlock();
      spin_until([&] { return offers_ != seen; });
      lock.lock();
    }
  }

  std::mutex mutex_;
  std::condition_variable_any offered_;
  std::condition_variable left_;
  std::list<Loop*> loops_;
  std::atomic<unsigned> offers_ = 0;
  std::vector<std::jthread> threads_;
};

ThreadPool::ThreadPool(int threads) : helpers_(std::make_unique<Helpers>(threads - 1)) {}

ThreadPool::~ThreadPool() = default;

void ThreadPool::for_each(std::size_t count, std::size_t grain,
                          const std::function<void(std::size_t)>& body) {
  Loop loop{count, grain, body};
  if (count < 2 * grain) {
    loop.work();
  } else {
    helpers_->run(loop);
  }
  if (loop.failure) std::rethrow_exception(loop.failure);
}

void parallel_for(std::size_t count, std::size_t grain,
                  const std::function<void(std::size_t)>& body) {
  static ThreadPool pool(allowed_cores());
  pool.for_each(count, grain, body);
}

}  // namespace burin
