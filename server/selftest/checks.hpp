#pragma once

#include "renderer/tracer/engine.hpp"

namespace burin::selftest {

struct Check {
  std::string name;
  double error;  ///< As a share of the right value, or of the pixels.
  double limit;

  /// False for a NaN.
  bool passes() const { return error <= limit; }
};

/// Holds a device's pictures against known answers, and against the CPU back end's.
class Checker {
 public:
  Checker();

  std::vector<Check> check(const std::shared_ptr<tracer::Engine>& engine) const;

 private:
  geometry::PreparedScene plateau_;
  geometry::PreparedScene furnace_;
  geometry::PreparedScene still_life_;
  scene::FloatImage cpu_depth_;
  scene::ColorImage cpu_picture_;
};

}  // namespace burin::selftest
