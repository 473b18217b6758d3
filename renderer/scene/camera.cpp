#include "renderer/scene/camera.hpp"

#include <cmath>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>
#include <initializer_list>

namespace burin::scene {
namespace {

/// Looking straight along `up` leaves the roll open; then -Z, or else Y, points up in the picture.
glm::dvec3 right_of(glm::dvec3 forward, glm::dvec3 up) {
  for (const glm::dvec3 candidate : {glm::normalize(up), glm::dvec3(0, 0, -1)}) {
    const glm::dvec3 right = glm::cross(forward, candidate);
    if (glm::length(right) > 1e-9) return glm::normalize(right);
  }
  return glm::normalize(glm::cross(forward, glm::dvec3(0, 1, 0)));
}

double height_at_depth_one(const Camera& camera) {
  const double spread = 2 * std::tan(glm::radians(camera.fov) / 2);
  if (!camera.is_orthographic) return spread;
  return camera.height > 0 ? camera.height : spread * glm::distance(camera.position, camera.target);
}

}  // namespace

Projection::Projection(const Camera& camera, int width, int height)
    : is_orthographic(camera.is_orthographic),
      origin(camera.position),
      forward(glm::normalize(camera.target - camera.position)),
      right(right_of(forward, camera.up)),
      up(glm::cross(right, forward)),
      centre(width / 2.0, height / 2.0),
      pixel_size(height_at_depth_one(camera) / height) {}

glm::dvec3 Projection::start(glm::dvec2 pixel) const {
  if (!is_orthographic) return origin;
  const glm::dvec2 offset = (pixel - centre) * pixel_size;
  return origin + offset.x * right - offset.y * up;
}

glm::dvec3 Projection::direction(glm::dvec2 pixel) const {
  if (is_orthographic) return forward;
  const glm::dvec2 offset = (pixel - centre) * pixel_size;
  return glm::normalize(forward + offset.x * right - offset.y * up);
}

double Projection::depth(glm::dvec3 point) const {
  return glm::dot(point - origin, forward);
}

glm::dvec2 Projection::pixel(glm::dvec3 point) const {
  const glm::dvec3 offset = point - origin;
  return centre +
         glm::dvec2(glm::dot(offset, right), -glm::dot(offset, up)) / pixel_size_at(depth(point));
}

Camera frame_sphere(glm::dvec3 centre, double radius, double fov) {
  const double distance = 1.05 * radius / std::sin(glm::radians(fov) / 2);
  return {.position = centre + distance * glm::normalize(glm::dvec3(0.5, 0.35, 1)),
          .target = centre,
          .fov = fov};
}

}  // namespace burin::scene
