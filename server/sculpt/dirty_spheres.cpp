#include "server/sculpt/dirty_spheres.hpp"

#include <algorithm>
#include <glm/geometric.hpp>

#include "base/limits.hpp"

namespace burin::sculpt {

void DirtySpheres::add(const scene::Sphere& sphere) {
  static_assert(limits::tracked_dabs % 2 == 0);
  if (spheres_.size() == limits::tracked_dabs) {
    for (std::size_t i = 0; i < spheres_.size() / 2; ++i) {
      const scene::Sphere a = spheres_[2 * i];
      const scene::Sphere b = spheres_[2 * i + 1];
      spheres_[i] = {(a.centre + b.centre) / 2.0,
                     glm::distance(a.centre, b.centre) / 2 + std::max(a.radius, b.radius)};
    }
    spheres_.resize(spheres_.size() / 2);
  }
  spheres_.push_back(sphere);
}

void DirtySpheres::add(const DirtySpheres& others) {
  is_everywhere_ |= others.is_everywhere_;
  for (const scene::Sphere& sphere : others.spheres_) add(sphere);
}

}  // namespace burin::sculpt
