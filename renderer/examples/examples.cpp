#include "renderer/examples/examples.hpp"

#include <array>
#include <glm/glm.hpp>

#include "renderer/examples/patterns.hpp"
#include "renderer/examples/tower.hpp"

namespace burin::examples {
namespace {

using glm::vec2;
using glm::vec3;
using scene::Object;
using scene::Scene;

constexpr float mail_tube_radius = 0.42F;

std::shared_ptr<const scene::Mesh> shared(scene::Mesh mesh) {
  return std::make_shared<const scene::Mesh>(std::move(mesh));
}

scene::Environment sky(float brightness) {
  return {.color = vec3(1), .intensity = brightness, .preset = scene::Sky::sky};
}

/// A ground under a low, warm sun.
Scene outdoors(glm::dvec3 eye, glm::dvec3 target, double fov) {
  Scene scene{.camera = {.position = eye, .target = target, .fov = fov},
              .lights = {{.color = {1, 0.88F, 0.74F},
                          .intensity = 4.6,
                          .direction = {0.72, -0.56, -0.4},
                          .angle = 2}},
              .environment = sky(0.55F),
              .render = {.width = 1280, .height = 720}};
  scene.objects.push_back({.name = "ground",
                           .mesh = shared(plane(400)),
                           .material = {.color = {0.2F, 0.19F, 0.185F}, .specular = 0}});
  return scene;
}

/// `face_texels` is the side of each of the map's six islands.
Object ball(std::string name, int face_texels, float scale,
            const std::function<Texel(vec3)>& paint) {
  Object object{.name = std::move(name), .mesh = shared(cube_sphere(12))};
  paint_maps(object, face_texels * glm::ivec2(3, 2), scale,
             [&](vec2 uv) { return paint(cube_sphere_direction(uv)); });
  return object;
}

Object ring(std::string name, glm::ivec2 size, float scale,
            const std::function<Texel(vec2)>& paint) {
  Object object{.name = std::move(name), .mesh = shared(torus(48, 20, mail_tube_radius))};
  paint_maps(object, size, scale, paint);
  return object;
}

Object boulder(int face_texels, const std::function<Texel(vec3)>& paint = rock) {
  Object object = ball("rock", face_texels, 1, paint);
  object.mesh = shared(cube_sphere(18, boulder_radius));
  object.material.roughness = 0.7F;
  object.material.specular = 0.3F;
  return object;
}

Object glass_ball(int face_texels) {
  Object object =
      ball("glass", face_texels, 0.016F, [](vec3 point) { return ripples(point, 13, vec3(1)); });
  object.mesh = shared(cube_sphere(20));
  object.material = {
      .color = vec3(1), .roughness = 0, .transmission = 1, .absorption = {0.3F, 0.07F, 0.1F}};
  return object;
}

Object mail(glm::ivec2 size) {
  Object object =
      ring("chainmail", size, 0.07F, [](vec2 uv) { return chainmail(uv * vec2(36, 14)); });
  object.material.metallic = 1;
  object.material.roughness = 0.3F;
  object.material.cutout = true;
  return object;
}

Object with_finish(Object object, float metallic, float roughness) {
  object.material.metallic = metallic;
  object.material.roughness = roughness;
  return object;
}

void place(Scene& scene, Object object, const scene::Transform& transform) {
  object.transform = transform;
  scene.objects.push_back(std::move(object));
}

Scene demo() {
  Scene scene = outdoors({1.3, 2.0, 4.4}, {0, 0.66, 0}, 30);
  place(scene,
        boulder(768,
                [](vec3 point) {
                  return dressed_rock(point, {0.22F, 0.25F, 1});
                }),
        {.translate = {0, 0.66, 0}, .scale = {1.2, 1, 1.05}});
  return scene;
}

Scene glass() {
  Scene scene = outdoors({1.0, 1.7, 5.6}, {0.2, 0.66, 0.4}, 28);
  place(scene, boulder(640), {.translate = {-0.3, 0.66, -0.3}, .scale = {1.2, 1, 1.05}});
  place(scene, glass_ball(384), {.translate = {0.85, 0.56, 1.65}, .scale = glm::dvec3(0.56)});
  // A broad sun, as its caustic is found only by scattered rays.
  scene.lights[0].angle = 14;
  scene.render.bounces = 6;
  return scene;
}

Scene chainmail_scene() {
  Scene scene = outdoors({0.4, 2.9, 4.2}, {0, 0.3, 0.1}, 28);
  place(scene, mail({3072, 1280}), {.translate = {0, 0.45, 0}});
  return scene;
}

Scene fur_scene() {
  Scene scene = outdoors({0.4, 2.9, 4.2}, {0, 0.35, 0.1}, 30);
  const glm::ivec2 hairs(480, 200);
  place(scene,
        with_finish(
            ring("fur", {3072, 1280}, 0.26F, [&](vec2 uv) { return fur(uv * vec2(hairs), hairs); }),
            0, 0.6F),
        {.translate = {0, 0.5, 0}});
  return scene;
}

Scene nine() {
  Scene scene = outdoors({0, 6.4, 13.5}, {0, 0.45, 0.3}, 27);
  const std::array objects{with_finish(ball("cobbles", 320, 0.2F,
                                            [](vec3 p) {
                                              return cobbles(p, 4.5F, {0.5F, 0.42F, 0.34F});
                                            }),
                                       0, 0.7F),
                           boulder(448),
                           with_finish(ball("coral", 384, 0.11F, coral), 0, 0.45F),
                           with_finish(ring("scales", {2048, 768}, 0.09F,
                                            [](vec2 uv) {
                                              return scales(uv * vec2(30, 12), {0.05F, 0.4F, 0.3F});
                                            }),
                                       0, 0.3F),
                           with_finish(ball("copper", 256, 0.06F,
                                            [](vec3 p) {
                                              return hammered(p, 5, {0.93F, 0.55F, 0.38F});
                                            }),
                                       1, 0.22F),
                           with_finish(ring("rope", {1500, 600}, 0.17F,
                                            [](vec2 uv) {
                                              return rope(uv * vec2(14, 5), {0.62F, 0.46F, 0.25F});
                                            }),
                                       0, 0.8F),
                           with_finish(ball("porcelain", 200, 0.06F,
                                            [](vec3 p) {
                                              return ripples(p, 28, {0.12F, 0.2F, 0.55F});
                                            }),
                                       0, 0.12F),
                           mail({1792, 704}),
                           glass_ball(128)};
  for (int i = 0; i < std::ssize(objects); ++i) {
    const bool is_ring = i % 2 == 1 && i > 1;
    const int row = i / 3;
    place(scene, objects[i],
          {.translate = {3.0 * (i % 3 - 1), is_ring ? 0.78 : 0.86, 2.7 * (row - 1)},
           .rotate = {is_ring ? 32 : 0, 0, 0},
           .scale = glm::dvec3(is_ring ? 0.8 : 0.85)});
  }
  scene.environment = sky(0.22F);
  scene.lights[0].intensity = 1.8;
  scene.lights[0].angle = 5;
  scene.lights.push_back({.type = scene::LightType::area,
                          .intensity = 7,
                          .direction = {0.2, -1, -0.5},
                          .position = {-1.5, 8, 4},
                          .size = {6, 3}});
  scene.lights.push_back({.type = scene::LightType::point,
                          .color = {0.35F, 0.55F, 1},
                          .intensity = 60,
                          .position = {6.5, 3, -3},
                          .radius = 0.3});
  scene.lights.push_back({.type = scene::LightType::point,
                          .color = {1, 0.5F, 0.2F},
                          .intensity = 30,
                          .position = {-6, 2, -2},
                          .radius = 0.3});
  return scene;
}

Scene tower_scene() {
  Scene scene = outdoors({1.9, 2.0, 7.2}, {0, 1.52, 0}, 29.5);
  scene.lights[0].direction = {0.62, -0.5, -0.6};
  scene.objects[0].material.color = {0.2F, 0.19F, 0.13F};
  scene.environment = sky(0.7F);
  scene.objects.push_back(tower());
  return scene;
}

using Maker = std::pair<std::string_view, Scene (*)()>;
constexpr std::array makers{
    Maker{"demo", demo},     Maker{"glass", glass}, Maker{"chainmail", chainmail_scene},
    Maker{"fur", fur_scene}, Maker{"nine", nine},   Maker{"tower", tower_scene}};

}  // namespace

const std::vector<std::string_view>& example_names() {
  static const std::vector<std::string_view> names = [] {
    std::vector<std::string_view> all(makers.size());
    std::ranges::transform(makers, all.begin(), &Maker::first);
    return all;
  }();
  return names;
}

Scene make_example(std::string_view name) {
  std::string names;
  for (const auto& [known, make] : makers) {
    if (known == name) {
      Scene scene = make();
      scene.name = name;
      return scene;
    }
    names += fmt::format("{}{}", names.empty() ? "" : ", ", known);
  }
  throw Error("there is no example \"{}\"; use one of {}", name, names);
}

}  // namespace burin::examples
