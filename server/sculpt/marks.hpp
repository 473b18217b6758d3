#pragma once

#include <vector>

#include "renderer/scene/scene.hpp"

namespace burin::sculpt {

/// Balls in world space that hold all that some edits changed, oldest first. They tell a viewer
/// where to redraw.
class Marks {
 public:
  /// Beyond limits::tracked_dabs, neighbours merge into larger balls.
  void add(const scene::Sphere& ball);
  void add(const Marks& others);

  const std::vector<scene::Sphere>& balls() const { return balls_; }
  bool empty() const { return balls_.empty(); }

 private:
  std::vector<scene::Sphere> balls_;
};

}  // namespace burin::sculpt
