#include "server/sculpt/marks.hpp"

#include <algorithm>
#include <glm/geometric.hpp>

#include "base/limits.hpp"

namespace burin::sculpt {

void Marks::add(const scene::Sphere& ball) {
  static_assert(limits::tracked_dabs % 2 == 0);
  if (balls_.size() == limits::tracked_dabs) {
    for (std::size_t i = 0; i < balls_.size() / 2; ++i) {
      const scene::Sphere a = balls_[2 * i];
      const scene::Sphere b = balls_[2 * i + 1];
      balls_[i] = {(a.centre + b.centre) / 2.0,
                   glm::distance(a.centre, b.centre) / 2 + std::max(a.radius, b.radius)};
    }
    balls_.resize(balls_.size() / 2);
  }
  balls_.push_back(ball);
}

void Marks::add(const Marks& others) {
  is_everywhere_ |= others.is_everywhere_;
  for (const scene::Sphere& ball : others.balls_) add(ball);
}

}  // namespace burin::sculpt
