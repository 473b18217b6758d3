#pragma once

#include <chrono>

namespace burin {

/// Wall time since construction.
class Stopwatch {
 public:
  std::chrono::steady_clock::time_point started() const { return start_; }
  std::chrono::nanoseconds elapsed() const { return std::chrono::steady_clock::now() - start_; }
  double milliseconds() const {
    return std::chrono::duration<double, std::milli>(elapsed()).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace burin
