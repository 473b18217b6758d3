#pragma once

#include <optional>
#include <string>

#include "base/stopwatch.hpp"

namespace burin::cli {

/// One line of standard error that is drawn over and over, if that is a terminal.
class ProgressBar {
 public:
  ProgressBar() = default;
  ~ProgressBar() { clear(); }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  /// `done` runs from 0 to 1.
  void show(double done, std::optional<double> seconds_left, const std::string& label);
  /// Call it before anything else is printed.
  void clear();

 private:
  std::optional<Stopwatch> since_shown_;
};

/// Without the characters that would drive a terminal.
std::string printable(std::string text);

}  // namespace burin::cli
