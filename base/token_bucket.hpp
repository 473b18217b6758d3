#pragma once

#include <algorithm>

#include "base/stopwatch.hpp"

namespace burin {

/// A token bucket: an amount that grows back at a steady rate, up to a most. It may be overdrawn.
class TokenBucket {
 public:
  TokenBucket(double most, double per_second) : most_(most), per_second_(per_second), left_(most) {}

  double left() const {
    return std::min(left_ + per_second_ * since_.milliseconds() / 1000, most_);
  }
  void spend(double amount) {
    left_ = left() - amount;
    since_ = {};
  }

 private:
  double most_;
  double per_second_;
  double left_;
  Stopwatch since_;
};

}  // namespace burin
