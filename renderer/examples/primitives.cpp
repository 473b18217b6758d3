#include "renderer/examples/primitives.hpp"

#include <glm/glm.hpp>

#include "renderer/examples/shapes.hpp"

namespace burin::examples {
namespace {

/// A sphere's mesh pushed out to a box with rounded edges, which displaces without creasing.
/// Across, the box is a square or a circle.
scene::Mesh rounded_block(bool is_round) {
  return cube_sphere(32, [is_round](glm::vec3 direction) {
    const glm::vec3 size = glm::abs(direction);
    const glm::vec3 reach =
        is_round ? glm::vec3(std::hypot(size.x, size.z), 0.8F * size.y, 0) : size;
    const glm::vec3 powers = glm::pow(reach, glm::vec3(14));
    return 0.72F / std::pow(powers.x + powers.y + powers.z, 1.0F / 14);
  });
}

}  // namespace

const std::vector<std::string_view> primitive_names{"sphere", "cube", "torus", "cylinder", "plane"};

scene::Scene make_primitive(std::size_t index, int resolution) {
  const std::string_view name = primitive_names.at(index);
  scene::Mesh mesh = name == "sphere"  ? cube_sphere(32)
                     : name == "torus" ? torus(96, 40, 0.42F)
                     : name == "plane" ? plane(1, 8)
                                       : rounded_block(name == "cylinder");
  // Texels are then about square.
  const int rows = name == "plane"   ? resolution
                   : name == "torus" ? resolution / 2
                                     : 2 * resolution / 3;
  scene::Scene scene{
      .name = std::string(name),
      .lights = {{.color = {1, 0.95F, 0.88F},
                  .intensity = 1.6,
                  .direction = {0.6, -0.65, -0.45},
                  .angle = 5}},
      .environment = {.color = glm::vec3(1), .intensity = 0.6F, .preset = scene::Sky::studio}};
  scene.objects.push_back({.name = scene.name,
                           .mesh = std::make_shared<const scene::Mesh>(std::move(mesh)),
                           .displacement = scene::Displacement{.map = {resolution, rows, 0.5F}},
                           .material = {.color = {0.55F, 0.47F, 0.4F}, .roughness = 0.55F}});
  scene.camera = scene::frame_sphere(scene.subject().centre, 1.15 * scene.subject().radius, 30);
  if (name == "plane" || name == "torus")
    scene.camera.position =
        glm::length(scene.camera.position) * glm::normalize(glm::dvec3(0.2, 1, 1));
  return scene;
}

}  // namespace burin::examples
