#include "server/selftest/scenes.hpp"

#include "base/noise.hpp"
#include "renderer/examples/shapes.hpp"

namespace burin::selftest {
namespace {

std::shared_ptr<const scene::Mesh> shared(scene::Mesh mesh) {
  return std::make_shared<scene::Mesh>(std::move(mesh));
}

float relief_at(glm::vec2 uv) {
  return 0.5F + 0.5F * noise::fractal(6.0F * examples::cube_sphere_direction(uv), 3);
}

}  // namespace

scene::Scene rough_ball(int map_side) {
  const scene::HeightMap map(map_side, map_side, [&](int x, int y) {
    return relief_at((glm::vec2(x, y) + 0.5F) / static_cast<float>(map_side));
  });
  scene::Scene scene{.name = "ball", .camera = {.position = {0, 0, 3.2}}};
  scene.objects.push_back({.name = "ball",
                           .mesh = shared(examples::cube_sphere(16)),
                           .displacement = scene::Displacement{map, 0.15F}});
  scene::add_default_lighting(scene);
  return scene;
}

scene::Scene still_life() {
  scene::Scene scene = rough_ball(1);
  examples::paint_maps(scene.objects[0], {384, 256}, 0.15F, [](glm::vec2 uv) {
    const float height = relief_at(uv);
    return examples::Texel{height, {height, 0.4F, 0.2F}, height < 0.4F ? 0.0F : 1.0F};
  });
  scene.objects[0].material.cutout = true;
  scene.objects.push_back({.name = "glass",
                           .mesh = shared(examples::cube_sphere(8)),
                           .transform = {.translate = {1.3, -0.6, 0.9}, .scale = glm::dvec3(0.5)},
                           .material = {.color = glm::vec3(1), .roughness = 0, .transmission = 1}});
  scene.objects.push_back({.name = "ground",
                           .mesh = shared(examples::plane(4)),
                           .transform = {.translate = {0, -1.1, 0}}});
  scene.camera = {.position = {1, 1.5, 4.5}, .target = {0.3, -0.2, 0}};
  return scene;
}

scene::Scene furnace() {
  scene::Scene scene = rough_ball(256);
  scene.objects[0].material = {.color = glm::vec3(1), .specular = 0};
  scene.lights.clear();
  scene.environment = {.color = glm::vec3(1)};
  scene.camera.fov = 24;
  scene.render.bounces = 32;
  scene.render.clamp = 0;
  return scene;
}

scene::Scene plateau() {
  scene::Scene scene{.name = "plateau",
                     .camera = {.position = {0, 4, 0}, .up = {0, 0, -1}, .fov = 0.1}};
  scene.objects.push_back({.name = "square",
                           .mesh = shared(examples::plane(1)),
                           .displacement = scene::Displacement{scene::HeightMap(16, 16, 0.75F)}});
  return scene;
}

}  // namespace burin::selftest
