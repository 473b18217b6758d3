#include "tests/support/shapes.hpp"

#include <glm/glm.hpp>

#include "base/noise.hpp"

namespace burin::support {

scene::Mesh hard_cube() {
  scene::Mesh mesh = examples::cube_sphere(1);
  for (std::size_t i = 0; i < mesh.vertices.size(); ++i) {
    const int face = static_cast<int>(i / 4);
    mesh.vertices[i].position = glm::sign(mesh.vertices[i].position);
    mesh.vertices[i].normal[face % 3] = face < 3 ? 1 : -1;
  }
  return mesh;
}

scene::Mesh knob(int sides) {
  const std::array<glm::vec2, 5> outline{{{0, 0}, {13, 0}, {15, 2}, {15, 20}, {0, 20}}};
  scene::Mesh mesh;
  for (int side = 0; side < sides; ++side) {
    const float angle = glm::radians(360.0F * static_cast<float>(side) / static_cast<float>(sides));
    for (const glm::vec2 point : outline)
      mesh.vertices.push_back({{point.x * std::cos(angle), point.x * std::sin(angle), point.y}});
    for (unsigned ring = 0; ring < 4; ++ring) {
      const unsigned here = 5 * side + ring;
      const unsigned next = 5 * ((side + 1) % sides) + ring;
      if (ring > 0) mesh.triangles.emplace_back(here, next, next + 1);
      if (ring < 3) mesh.triangles.emplace_back(here, next + 1, here + 1);
    }
  }
  return mesh;
}

scene::Scene coiled_tube() {
  constexpr float turns = 3;
  constexpr float radius = 0.09F;
  scene::Mesh mesh = examples::torus(96, 6, radius);
  for (scene::Vertex& vertex : mesh.vertices) {
    const float along = vertex.uv.x;
    vertex.position = examples::torus_point({turns * along, vertex.uv.y}, radius);
    vertex.position.y += 0.5F * turns * (along - 0.5F);
    vertex.uv.x *= 24;
  }
  scene::Displacement relief = bumps(256, 0.14F);
  relief.midlevel = 0.2F;
  scene::Scene scene = scene_of(std::move(mesh), std::move(relief));
  // The middle of the view shows the front of the coil, and the back is seen past it.
  scene.camera = {.position = {0, 1.2, -4.2}, .target = {0, 0, -1}, .fov = 36};
  return scene;
}

std::map<std::string, scene::Scene> hard_surfaces() {
  scene::Displacement deep = bumps(256, 0.5F);
  deep.midlevel = 1;
  scene::Scene holes = scene_of(examples::torus(10, 6, 0.45F), std::nullopt);
  examples::paint_maps(holes.objects[0], {200, 90}, 0.2F, [](glm::vec2 uv) {
    return examples::Texel{.height = 0.5F + 0.4F * std::sin(44 * uv.x),
                           .alpha = 0.7F + std::sin(25 * uv.y)};
  });
  holes.objects[0].material.cutout = true;
  return {{"ball", scene_of(examples::cube_sphere(4), bumps(256, 0.2F))},
          {"cube", scene_of(hard_cube(), bumps(256, 0.3F))},
          {"flat", scene_of(examples::torus(9, 5, 0.4F), std::nullopt)},
          {"folded", scene_of(examples::torus(12, 5, 0.25F), deep)},
          {"holes", holes},
          {"tube", coiled_tube()}};
}

scene::Displacement bumps(int side, float scale) {
  const auto value = [side](int x, int y) {
    const glm::vec3 point = examples::torus_point(glm::vec2(x, y) / static_cast<float>(side), 0.6F);
    return 0.5F + 0.5F * noise::fractal(3.0F * point, 3);
  };
  return {.map = scene::HeightMap(side, side, value), .scale = scale};
}

scene::Displacement level(int side, float scale, float value) {
  return {.map = scene::HeightMap(side, side, value), .scale = scale};
}

scene::Scene scene_of(scene::Mesh mesh, std::optional<scene::Displacement> displacement,
                      const scene::Transform& transform) {
  scene::Scene scene{.name = "test"};
  scene.objects.push_back({.name = "thing",
                           .mesh = std::make_shared<scene::Mesh>(std::move(mesh)),
                           .transform = transform,
                           .displacement = std::move(displacement),
                           .material = {.specular = 0}});
  scene.camera = scene::frame_sphere(scene.subject().centre, scene.subject().radius, 40);
  scene::add_default_lighting(scene);
  return scene;
}

scene::Scene square_from_above(int map_side) {
  scene::Scene scene = scene_of(examples::plane(1), level(map_side, 1));
  scene.camera = {
      .position = {0, 50, 0}, .up = {0, 0, -1}, .fov = 2 * glm::degrees(std::atan(1.0 / 50))};
  scene.lights = {{.intensity = 3, .direction = glm::normalize(glm::dvec3(1, -0.7, 0.3))}};
  scene.environment = {.color = glm::vec3(0.1F)};
  scene.render.samples = 4;
  return scene;
}

}  // namespace burin::support
