#pragma once

#include <vector>

#include "renderer/scene/scene.hpp"

namespace burin::sculpt {

/// Balls in world space that hold all that some edits changed, oldest first. They tell a client
/// where to redraw.
class DirtySpheres {
 public:
  /// Beyond limits::tracked_dabs, neighbours merge into larger balls.
  void add(const scene::Sphere& sphere);
  void add(const DirtySpheres& others);
  static DirtySpheres everywhere() {
    DirtySpheres dirty;
    dirty.is_everywhere_ = true;
    return dirty;
  }

  bool is_everywhere() const { return is_everywhere_; }
  const std::vector<scene::Sphere>& spheres() const { return spheres_; }
  bool empty() const { return spheres_.empty() && !is_everywhere_; }

 private:
  std::vector<scene::Sphere> spheres_;
  bool is_everywhere_ = false;
};

}  // namespace burin::sculpt
