#include "server/sculpt/path.hpp"

#include <glm/glm.hpp>

namespace burin::sculpt {
namespace {

constexpr double least_spacing_pixels = 0.2;
constexpr double least_pressed_size = 0.1;
/// A stamp that follows the stroke waits until the pointer is this many radii on, to learn its way,
/// but not for more points than this.
constexpr double heading_radii = 0.25;
constexpr std::size_t heading_points = 64;

}  // namespace

Path::Path(const protocol::Brush& brush) : brush_(brush) {}

void Path::add_point(glm::dvec2 pixel, double pressure) {
  // The brush hangs on a string, and moves only when that is taut.
  if (trailing_ && brush_.smoothing > 0) {
    const double distance = glm::distance(*trailing_, pixel);
    if (distance <= brush_.smoothing) return;
    pixel = glm::mix(pixel, *trailing_, brush_.smoothing / distance);
  }
  trailing_ = pixel;
  ahead_.push_back({pixel, pressure});
}

std::optional<glm::dvec2> Path::cursor() const {
  if (here_) return here_->pixel;
  return trailing_;
}

bool Path::find_first_heading() {
  if (!brush_.is_turned() || brush_.placement != protocol::Placement::follow) return true;
  for (std::size_t i = 1; i < std::min(ahead_.size(), heading_points); ++i) {
    const glm::dvec2 way = ahead_[i].pixel - ahead_.front().pixel;
    if (glm::length(way) < heading_radii * brush_.radius) continue;
    heading_ = glm::normalize(way);
    return true;
  }
  return has_ended_ || ahead_.size() >= heading_points;
}

std::optional<Path::Stop> Path::next() {
  if (!here_ && !find_first_heading()) return std::nullopt;
  for (; !ahead_.empty(); ahead_.pop_front()) {
    const Point to = ahead_.front();
    const Point from = here_.value_or(to);
    const double length = glm::distance(from.pixel, to.pixel);
    if (to_next_stop_ > length) {
      to_next_stop_ -= length;
      here_ = to;
      continue;
    }
    const double share = length > 0 ? to_next_stop_ / length : 1;
    const Point at{glm::mix(from.pixel, to.pixel, share),
                   glm::mix(from.pressure, to.pressure, share)};
    if (last_stop_ && glm::distance(*last_stop_, at.pixel) > 1e-6)
      heading_ = glm::normalize(at.pixel - *last_stop_);
    const double radius =
        brush_.radius * (brush_.pressure_size ? glm::mix(least_pressed_size, 1.0, at.pressure) : 1);
    to_next_stop_ = std::max(brush_.spacing * radius, least_spacing_pixels);
    here_ = at;
    last_stop_ = at.pixel;
    return Stop{at.pixel, at.pressure, radius, to_next_stop_ / radius, heading_};
  }
  return std::nullopt;
}

void Path::skip(double pixels) {
  to_next_stop_ *= 1 + std::floor(pixels / to_next_stop_);
}

}  // namespace burin::sculpt
