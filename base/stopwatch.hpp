#pragma once

#include <chrono>

namespace burin {

/// While one lives, it stands in for the wall clock on the thread that made it, so that scheduling
/// can be simulated for a device that is not there.
class VirtualClock {
 public:
  using TimePoint = std::chrono::steady_clock::time_point;

  VirtualClock() { active = this; }
  ~VirtualClock() { active = nullptr; }
  VirtualClock(const VirtualClock&) = delete;
  VirtualClock& operator=(const VirtualClock&) = delete;

  void advance(std::chrono::nanoseconds time) { now_ += time; }

  /// This thread's time, virtual or not.
  static TimePoint now() { return active ? active->now_ : std::chrono::steady_clock::now(); }

 private:
  static inline thread_local const VirtualClock* active = nullptr;
  TimePoint now_ = std::chrono::steady_clock::now();
};

/// Wall time since construction.
class Stopwatch {
 public:
  VirtualClock::TimePoint started() const { return start_; }
  std::chrono::nanoseconds elapsed() const { return VirtualClock::now() - start_; }
  double milliseconds() const {
    return std::chrono::duration<double, std::milli>(elapsed()).count();
  }

 private:
  VirtualClock::TimePoint start_ = VirtualClock::now();
};

}  // namespace burin
