#pragma once

#include <deque>
#include <optional>

#include "server/sculpt/project.hpp"

namespace burin::sculpt {

struct Brush {
  double radius = 40;  ///< Pixels.
  double strength = 0.5;
  bool invert = false;
};

/// Turns a pointer's path into evenly spaced dabs. Each is picked on the surface that those before
/// it left, so the result depends on the path alone and not on how its points were batched.
/// A stroke stays on the first sculptable object that it meets.
class Stroke {
 public:
  explicit Stroke(const Brush& brush) : brush_(brush) {}

  /// The last point that the dabs have reached or are heading for.
  std::optional<glm::dvec2> cursor() const;

  void add_point(glm::dvec2 pixel, double pressure) { ahead_.push_back({pixel, pressure}); }

  /// Places the next dab, as seen through `projection`. Returns false if the path has none left.
  bool advance(Project& project, const scene::Projection& projection);

 private:
  struct Point {
    glm::dvec2 pixel;
    double pressure;
  };

  std::optional<Point> next_point();

  Brush brush_;
  std::deque<Point> ahead_;
  std::optional<Point> here_;
  double to_next_dab_ = 0;  ///< Pixels along the path.
  std::optional<int> object_;
};

}  // namespace burin::sculpt
