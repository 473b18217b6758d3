#pragma once

#include <deque>
#include <glm/vec2.hpp>
#include <optional>

#include "protocol/brush.hpp"

namespace burin::sculpt {

/// Cuts a pointer's path into evenly spaced stops. They depend on the points alone, and not on how
/// many had come when each was asked for.
class Path {
 public:
  struct Stop {
    glm::dvec2 pixel;
    double pressure;
    double radius;       ///< Pixels.
    double spacing;      ///< To the next stop, in radii.
    glm::dvec2 heading;  ///< A unit vector; up the screen for a stroke that has not moved.
  };

  explicit Path(const protocol::Brush& brush);

  void add_point(glm::dvec2 pixel, double pressure);
  /// No more points will come.
  void end() { has_ended_ = true; }
  /// Nothing until more points come.
  std::optional<Stop> next();
  /// Passes over the stops that lie surely less than this far from the last one.
  void skip(double pixels);
  /// The last point that the stops have reached or are heading for.
  std::optional<glm::dvec2> cursor() const;

 private:
  struct Point {
    glm::dvec2 pixel;
    double pressure;
  };

  bool find_first_heading();

  protocol::Brush brush_;
  std::optional<glm::dvec2> trailing_;
  std::deque<Point> ahead_;
  std::optional<Point> here_;
  std::optional<glm::dvec2> last_stop_;
  glm::dvec2 heading_{0, -1};
  double to_next_stop_ = 0;  ///< Pixels along the path.
  bool has_ended_ = false;
};

}  // namespace burin::sculpt
