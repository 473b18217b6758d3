// Light transport against known answers.
#include <glm/glm.hpp>
#include <numbers>

#include "tests/harness.hpp"

namespace burin::test {
namespace {

using glm::vec3;
using scene::LightType;
using std::numbers::pi;
using tracer::Pass;

/// The mean radiance of a displaced ball that fills the view, in a white furnace.
double in_furnace(const scene::Material& material) {
  scene::Scene scene = scene_of(examples::cube_sphere(6), bumps(256, 0.15F));
  scene.objects[0].material = material;
  scene.lights.clear();
  scene.environment = {.color = vec3(1)};
  scene.camera.fov = 27;
  scene.render.bounces = 64;
  scene.render.clamp = 0;
  const double mean = mean_of(render(scene, Pass::beauty, 64, 16)).g;
  fmt::print("mean radiance {:.4f}\n", mean);
  return mean;
}

/// A white floor, seen closely from above, with no light yet.
scene::Scene dark_floor() {
  scene::Scene scene = square_from_above(32);
  scene.objects[0].material.color = vec3(1);
  scene.lights.clear();
  scene.environment = {};
  scene.camera.fov /= 50;
  scene.render.clamp = 0;
  return scene;
}

double radiance(const scene::Scene& scene, int samples = 16) {
  return mean_of(render(scene, Pass::beauty, 32, samples)).g;
}

void add_plane(scene::Scene& scene, const scene::Transform& transform,
               const scene::Material& material) {
  scene.objects.push_back({.name = "plane",
                           .mesh = std::make_shared<scene::Mesh>(examples::plane(1)),
                           .transform = transform,
                           .material = material});
}

TEST(Light, WhiteLambertVanishesInAFurnace) {
  EXPECT_NEAR(in_furnace({.color = vec3(1), .specular = 0}), 1, 0.01);
}

TEST(Light, ClearGlassVanishesInAFurnace) {
  EXPECT_NEAR(in_furnace({.color = vec3(1), .roughness = 0, .transmission = 1}), 1, 0.02);
  EXPECT_NEAR(in_furnace({.color = vec3(1), .roughness = 0.4F, .transmission = 1}), 1, 0.02);
}

TEST(Light, WhiteMetalAndPlasticVanishInAFurnace) {
  EXPECT_NEAR(in_furnace({.color = vec3(1), .roughness = 0.6F, .metallic = 1}), 1, 0.02);
  EXPECT_NEAR(in_furnace({.color = vec3(1), .roughness = 0.2F}), 1, 0.02);
}

TEST(Light, ASunFollowsTheCosineWhateverItsSize) {
  scene::Scene scene = dark_floor();
  for (const double angle : {0.0, 0.5, 12.0}) {
    scene.lights = {
        {.intensity = 2, .direction = glm::normalize(glm::dvec3(1, -1, 0)), .angle = angle}};
    EXPECT_NEAR(radiance(scene), 2 * std::sqrt(0.5) / pi, 0.004) << angle;
  }
}

TEST(Light, APointFallsOffWithTheSquare) {
  scene::Scene scene = dark_floor();
  scene.lights = {{.type = LightType::point, .intensity = 9, .position = {0, 3, 0}}};
  EXPECT_NEAR(radiance(scene), 1 / pi, 0.002);
}

TEST(Light, AnAreaGivesItsFormFactor) {
  scene::Scene scene = dark_floor();
  scene.lights = {{.type = LightType::area, .position = {0, 1, 0}, .size = {2, 2}}};
  const double slope = std::sqrt(0.5);
  EXPECT_NEAR(radiance(scene), 4 / pi * slope * std::atan(slope), 0.005);
}

TEST(Light, ASmallBrightSpotInTheSkyIsFoundAtOnce) {
  auto sky = std::make_shared<scene::FloatImage>(256, 128, glm::vec4(0, 0, 0, 1));
  sky->at(40, 32) = glm::vec4(5000, 5000, 5000, 1);
  scene::Scene scene = dark_floor();
  scene.environment = {.color = vec3(1), .map = sky};
  const double polar = pi * 32.5 / 128;
  const double expected =
      5000 * (2 * pi / 256) * (pi / 128) * std::sin(polar) * std::cos(polar) / pi;
  EXPECT_NEAR(radiance(scene, 16), expected, 0.03 * expected);
}

TEST(Light, EmissionIsSeenAndLightsOthers) {
  scene::Scene scene = dark_floor();
  scene.camera = {.position = {0, 0.5, 0}, .up = {0, 0, -1}, .fov = 1};
  add_plane(scene, {.translate = {0, 1, 0}, .rotate = {180, 0, 0}},
            {.color = vec3(0), .specular = 0, .emission = vec3(3)});
  const double slope = std::sqrt(0.5);
  EXPECT_NEAR(radiance(scene, 64), 3 * 4 / pi * slope * std::atan(slope), 0.02);
  scene.camera.target.y = 1;
  EXPECT_NEAR(radiance(scene), 3, 1e-3);
}

TEST(Light, GlassAbsorbsByBeersLawAndReflectsByFresnels) {
  scene::Scene scene = scene_of(hard_cube(), level(16, 0.1F));
  scene.objects[0].material = {
      .color = vec3(1), .roughness = 0, .transmission = 1, .absorption = vec3(0.5F)};
  scene.camera = {.position = {0.3, 0.1, 20}, .target = {0.3, 0.1, 0}, .fov = 1};
  scene.lights.clear();
  scene.environment = {.color = vec3(1)};
  const double through = std::exp(-0.5 * 2);
  EXPECT_NEAR(radiance(scene, 64), 0.04 + 0.96 * 0.96 * through / (1 - 0.04 * through), 0.005);
}

TEST(Light, GlassBendsRaysBySnellsLaw) {
  // Through a slab at 45 degrees, a ray comes out parallel and shifted.
  scene::Scene scene = scene_of(hard_cube(), level(16, 0.1F), {.scale = {6, 0.5, 6}});
  scene.objects[0].material = {.color = vec3(1), .roughness = 0, .transmission = 1};
  scene.camera = {.position = {-5, 5.5, 0.3}, .target = {0, 0.5, 0.3}, .fov = 0.1};
  scene.lights.clear();
  scene.environment = {};
  const double landing = std::tan(std::asin(std::sqrt(0.5) / 1.5)) + 0.5;
  add_plane(scene, {.translate = {landing, -1, 0.3}, .scale = glm::dvec3(0.03)},
            {.color = vec3(0), .specular = 0, .emission = vec3(1)});
  EXPECT_NEAR(radiance(scene), 0.95 * 0.95, 0.02);
}

TEST(Light, OneSampleFindsAHighlightOnGlass) {
  scene::Scene scene = dark_floor();
  scene.objects[0].material = {.color = vec3(1), .roughness = 0, .transmission = 1};
  scene.lights = {{.intensity = 1, .direction = {0, -1, 0}, .angle = 20}};
  const double sun = 1 / (2 * pi * (1 - std::cos(10 * pi / 180)));
  const scene::FloatImage picture = render(scene, Pass::beauty, 32);
  const auto is_off = [&](glm::vec4 pixel) { return std::abs(pixel.g / (0.04 * sun) - 1) > 0.05; };
  // In the far tail of the lobe, the sun's own sample takes over.
  EXPECT_LT(std::ranges::count_if(picture.pixels, is_off), 0.15 * 32 * 32);
  EXPECT_NEAR(radiance(scene, 256), 0.04 * sun, 0.002 * sun);
}

TEST(Light, BouncesThatAreAimedAtGlassBringTheSameLight) {
  // Glass that does not bend light casts no shadow, though it stops each shadow ray.
  scene::Scene scene = dark_floor();
  scene.camera = {.position = {0, 0.5, 0}, .up = {0, 0, -1}, .fov = 60};
  scene.lights = {{.intensity = 2, .direction = {0, -1, 0}, .angle = 10}};
  scene.environment = {.color = vec3(0.3F)};
  const double open = radiance(scene);
  add_plane(scene, {.translate = {0, 7, 0}}, {.color = vec3(1), .roughness = 0, .transmission = 1});
  scene.objects.back().material.ior = 1;
  const scene::FloatImage picture = render(scene, Pass::beauty, 32, 64);
  EXPECT_NEAR(mean_of(picture).g, open, 0.02 * open);
  // By chance alone, most pixels would have found no sun.
  EXPECT_LT(largest_difference(picture, {32, 32, mean_of(picture)}), 0.55 * open);
}

TEST(Light, MapsSetRoughnessAndMetal) {
  scene::Scene scene = scene_of(examples::cube_sphere(6), bumps(64, 0.05F));
  scene::Material& material = scene.objects[0].material;
  material = {.roughness = 0.2F, .metallic = 0};
  const scene::FloatImage by_value = render(scene, Pass::beauty, 48, 32);
  material = {.roughness = 1, .metallic = 1};
  const scene::FloatImage unmapped = render(scene, Pass::beauty, 48, 32);
  material.roughness_map = std::make_shared<scene::ColorImage>(4, 4, scene::to_srgb(vec3(0.2F)));
  material.metallic_map = std::make_shared<scene::ColorImage>(4, 4, scene::to_srgb(vec3(0)));
  const scene::FloatImage mapped = render(scene, Pass::beauty, 48, 32);
  EXPECT_LT(largest_difference(mapped, by_value), 0.1F * largest_difference(unmapped, by_value));
}

TEST(Light, PaintSetsRoughnessAndMetalByItsCover) {
  scene::Scene scene = scene_of(examples::cube_sphere(6), bumps(64, 0.05F));
  scene::Object& object = scene.objects[0];
  object.material = {.roughness = 0.3F, .metallic = 1};
  const scene::FloatImage by_value = render(scene, Pass::beauty, 48, 32);
  object.material = {.roughness = 0.6F, .metallic = 0};
  const scene::FloatImage unpainted = render(scene, Pass::beauty, 48, 32);
  object.overlays[scene::overlay::roughness_cover].emplace(64, 64, 0.5F);
  object.overlays[scene::overlay::metallic].emplace(64, 64, 1.0F);
  object.overlays[scene::overlay::metallic_cover].emplace(64, 64, 1.0F);
  EXPECT_LT(largest_difference(render(scene, Pass::beauty, 48, 32), by_value),
            0.1F * largest_difference(unpainted, by_value));
}

TEST(Light, ANormalMapTiltsAlongUAndVAndAnEmissionMapGlows) {
  scene::Scene scene = square_from_above(8);
  scene.lights.clear();
  scene.environment = {};
  scene::Material& material = scene.objects[0].material;
  // U runs along X, and V against Z.
  material.normal_map = std::make_shared<scene::ColorImage>(2, 2, glm::u8vec4(189, 81, 229, 255));
  material.emission = vec3(2);
  material.emission_map = std::make_shared<scene::ColorImage>(2, 2, glm::u8vec4(255, 0, 188, 255));
  EXPECT_LT(glm::distance(vec3(render(scene, Pass::normal, 8).at(4, 4)), vec3(0.48, 0.8, 0.365)),
            0.01);
  EXPECT_LT(glm::distance(vec3(render(scene, Pass::beauty, 8).at(4, 4)), vec3(2, 0, 1)), 0.02);
}

TEST(Light, NoAcneAtAnyScale) {
  // A convex surface with the sun behind the camera: any dark pixel has shadowed itself.
  for (const double scale : {1e-3, 1.0, 1e3}) {
    scene::Scene scene = scene_of(examples::cube_sphere(5), level(128, 0.1F, 0.8F),
                                  {.translate = {7 * scale, 0, 0}, .scale = glm::dvec3(scale)});
    scene.lights = {{.intensity = pi,
                     .direction = glm::normalize(scene.camera.target - scene.camera.position),
                     .angle = 0}};
    scene.environment = {};
    scene.camera.fov = 20;
    for (const glm::vec4& pixel : render(scene, Pass::beauty, 128).pixels)
      ASSERT_GT(pixel.g, 0.5F) << scale;
  }
}

TEST(Light, ACoarseBallHasASmoothTerminator) {
  scene::Scene scene = scene_of(examples::cube_sphere(4), level(64, 0.1F));
  scene.camera = {.position = {0, 0, 30}, .fov = 3};
  const glm::dvec3 to_sun = glm::normalize(glm::dvec3(1, 0.3, 0.15));
  scene.lights = {{.intensity = pi, .direction = -to_sun, .angle = 0}};
  scene.environment = {};
  scene.render.bounces = 0;  // Across a crease, the ball can light itself.
  const scene::FloatImage lit = render(scene, Pass::beauty, 96, 4);
  const scene::FloatImage normals = render(scene, Pass::normal, 96);
  for (int y = 16; y < 80; ++y) {
    for (int x = 16; x < 80; ++x) {
      ASSERT_NEAR(lit.at(x, y).g,
                  0.8 * std::max(glm::dot(glm::dvec3(normals.at(x, y)), to_sun), 0.0), 0.02)
          << x << ", " << y;
    }
  }
}

TEST(Light, DisplacementCastsShadows) {
  scene::Scene scene = square_from_above(64);
  scene.objects[0].displacement->map = {64, 64,
                                        [](int x, int) { return x >= 16 && x < 24 ? 1.0F : 0.5F; }};
  scene.lights = {{.intensity = 3, .direction = glm::normalize(glm::dvec3(1, -1, 0)), .angle = 0}};
  scene.environment = {};
  scene.render.bounces = 0;
  const scene::FloatImage picture = render(scene, Pass::beauty, 64, 4);
  // The wall is 0.5 high, which is 16 pixels.
  EXPECT_EQ(picture.at(37, 32).g, 0);
  EXPECT_NEAR(picture.at(43, 32).g, 0.8 * 3 * std::sqrt(0.5) / pi, 0.01);
}

}  // namespace
}  // namespace burin::test
