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
  static Marks everywhere() {
    Marks marks;
    marks.is_everywhere_ = true;
    return marks;
  }

  bool is_everywhere() const { return is_everywhere_; }
  const std::vector<scene::Sphere>& balls() const { return balls_; }
  bool empty() const { return balls_.empty() && !is_everywhere_; }

 private:
  std::vector<scene::Sphere> balls_;
  bool is_everywhere_ = false;
};

}  // namespace burin::sculpt
