#pragma once

#include <glm/vec2.hpp>
#include <glm/vec3.hpp>

namespace burin::scene {

struct Camera {
  glm::dvec3 position{0, 0, 3};
  glm::dvec3 target{0};
  glm::dvec3 up{0, 1, 0};
  double fov = 40;      ///< Vertical, in degrees.
  double aperture = 0;  ///< Radius of the lens in scene units; 0 is a pinhole.
  double focus = 0;     ///< Distance of the sharp plane; 0 puts it through the target.
  bool is_orthographic = false;
  /// Of an orthographic view, in scene units; 0 is what `fov` shows at the target.
  double height = 0;

  bool operator==(const Camera&) const = default;
};

/// A camera's mapping between pixels and rays. Pixel (0, 0) is the view's top left corner.
class Projection {
 public:
  Projection(const Camera& camera, int width, int height);

  /// The start and the unit direction of the ray through `pixel`.
  glm::dvec3 start(glm::dvec2 pixel) const;
  glm::dvec3 direction(glm::dvec2 pixel) const;
  /// Distance of `point` in front of the camera, along its axis.
  double depth(glm::dvec3 point) const;
  /// Where `point`, which must lie in front of the camera, appears.
  glm::dvec2 pixel(glm::dvec3 point) const;
  /// The side of one pixel at this depth.
  double pixel_size_at(double depth) const { return pixel_size * (is_orthographic ? 1 : depth); }

  bool is_orthographic;
  glm::dvec3 origin;
  glm::dvec3 forward;
  glm::dvec3 right;
  glm::dvec3 up;
  glm::dvec2 centre;
  double pixel_size;  ///< Side of one pixel at depth 1.
};

/// A three-quarter view that holds a sphere in a square picture.
Camera frame_sphere(glm::dvec3 centre, double radius, double fov);

}  // namespace burin::scene
