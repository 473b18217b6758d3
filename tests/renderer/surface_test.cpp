// The traced surface is the one that the scene defines, and it has no holes.
#include <glm/glm.hpp>

#include "renderer/formats/scene_file.hpp"
#include "renderer/geometry/atlas.hpp"
#include "renderer/geometry/pick.hpp"
#include "tests/harness.hpp"
#include "tests/support/reference.hpp"

namespace burin::test {
namespace {

using geometry::Method;
using tracer::Pass;

constexpr int depth_side = 384;

/// The share of hit pixels that are more than 2% of the height range off a dense tessellation.
double depth_error(const scene::Scene& scene, double triangles = 1.5e6,
                   Method method = Method::exact) {
  const double share =
      share_differing(render(scene, Pass::depth, depth_side, 1, method),
                      Reference(scene, triangles).depth(scene.camera, depth_side, depth_side),
                      0.02 * height_range(scene.objects[0]));
  fmt::print("{:.3f}% of the hit pixels differ\n", 100 * share);
  return share;
}

/// The share of rays in all directions from `eye` that hit nothing.
double escaping_share(const scene::Scene& scene, glm::dvec3 eye) {
  const geometry::PreparedScene prepared(scene, Method::exact);
  tracer::Tracer tracer(device_options(), prepared);
  const auto film = tracer.create_film(depth_side, depth_side);
  double coverage = 0;
  for (int face = 0; face < 6; ++face) {
    glm::dvec3 target = eye;
    target[face % 3] += face < 3 ? 1 : -1;
    const tracer::View view{.camera = {.position = eye, .target = target, .fov = 90},
                            .width = depth_side,
                            .height = depth_side,
                            .pass = Pass::depth};
    tracer.trace(*film, view, {0, 0, depth_side, depth_side}, 0, 1);
    coverage += mean_of(tracer.read(*film, view, {.region = {0, 0, depth_side, depth_side}})).a / 6;
  }
  fmt::print("{:.5f}% of the rays escape\n", 100 * (1 - coverage));
  return 1 - coverage;
}

constexpr double escape_budget = 2e-5;

scene::Scene sample(const char* name) {
  return formats::read_scene(sample_folder() / "scenes" / name);
}

scene::Scene bumpy_ball(const scene::Transform& transform) {
  return scene_of(examples::cube_sphere(4), bumps(512, 0.2F), transform);
}

TEST(Surface, MatchesEmbreeOnSpotTiles) {
  SKIP_WITHOUT_SAMPLES();
  EXPECT_LE(depth_error(sample("spot-tiles.json"), 6e6), 0.005);
}

TEST(Surface, MatchesEmbreeOnTheHead) {
  SKIP_WITHOUT_SAMPLES();
  EXPECT_LE(depth_error(sample("head.json"), 18e6), 0.01);
}

TEST(Surface, MatchesEmbreeOnCoarseSpotWithMoss) {
  SKIP_WITHOUT_SAMPLES();
  EXPECT_LE(depth_error(sample("spot-coarse-moss.json"), 12e6), 0.02);
}

TEST(Surface, MatchesEmbreeOnAHardCube) {
  EXPECT_LE(depth_error(scene_of(hard_cube(), bumps(512, 0.3F))), 0.005);
}

TEST(Surface, MatchesEmbreeOnACoarseTorus) {
  EXPECT_LE(depth_error(scene_of(examples::torus(7, 4, 0.45F), bumps(512, 0.25F))), 0.005);
}

TEST(Surface, MatchesEmbreeWhereDisplacementFoldsTheSurface) {
  // Deeper than the tube is thick, so the rulings cross.
  scene::Displacement deep = bumps(512, 0.5F);
  deep.midlevel = 1;
  EXPECT_LE(depth_error(scene_of(examples::torus(12, 5, 0.25F), deep)), 0.005);
}

TEST(Surface, MatchesEmbreeUnderAMirroringStretch) {
  EXPECT_LE(depth_error(bumpy_ball({.rotate = {20, 50, 0}, .scale = {-1.5, 0.8, 1}})), 0.005);
}

TEST(Surface, MatchesEmbreeAtAnyScale) {
  for (const float scale : {1000.0F, 0.001F}) {
    EXPECT_LE(depth_error(bumpy_ball({.scale = glm::dvec3(scale)})), 0.005)
        << "by transform, " << scale;
    const scene::Mesh mesh = examples::cube_sphere(4, [&](glm::vec3) { return scale; });
    EXPECT_LE(depth_error(scene_of(mesh, bumps(512, 0.2F * scale))), 0.005)
        << "in the mesh, " << scale;
  }
}

TEST(Surface, MatchesEmbreeWithRepeatingUvsAndAnOddMap) {
  scene::Mesh mesh = examples::torus(16, 8, 0.4F);
  for (scene::Vertex& vertex : mesh.vertices) vertex.uv = vertex.uv * glm::vec2(3, -1) - 1.3F;
  EXPECT_LE(depth_error(scene_of(mesh, bumps(150, 0.1F))), 0.005);
}

TEST(Surface, IsTheSameFarFromTheOrigin) {
  const scene::FloatImage far =
      render(bumpy_ball({.translate = {3e6, -2e6, 1e6}}), Pass::depth, depth_side);
  const scene::Scene near = bumpy_ball({});
  EXPECT_LE(share_differing(far, Reference(near, 1.5e6).depth(near.camera, depth_side, depth_side),
                            0.02 * height_range(near.objects[0])),
            0.005);
}

TEST(Surface, MidGreyIsTheBaseMesh) {
  const scene::Scene plain = scene_of(examples::torus(9, 5, 0.4F), std::nullopt);
  scene::Scene grey = plain;
  grey.objects[0].displacement = level(64, 0.3F);
  const DepthImage reference = Reference(plain, 1).depth(plain.camera, depth_side, depth_side);
  EXPECT_LE(share_differing(render(grey, Pass::depth, depth_side), reference, 1e-3), 5e-4);
  EXPECT_LE(share_differing(render(plain, Pass::depth, depth_side), reference, 1e-4), 1e-4);
}

TEST(Surface, ThePapersProjectionIsCloseOnAFineMeshOnly) {
  EXPECT_LE(
      depth_error(scene_of(examples::cube_sphere(32), bumps(512, 0.1F)), 1.5e6, Method::paper),
      0.01);
  EXPECT_GE(
      depth_error(scene_of(examples::torus(7, 4, 0.45F), bumps(512, 0.25F)), 1.5e6, Method::paper),
      0.02);
}

TEST(Surface, AShorterStepFindsMoreThinFeatures) {
  const auto spikes = [](int x, int y) { return x % 8 == 0 && y % 8 == 0 ? 1.0F : 0.5F; };
  scene::Scene scene =
      scene_of(examples::plane(1), {{.map = scene::HeightMap(128, 128, spikes), .scale = 0.3F}});
  scene.render.step = 4;
  const double coarse = depth_error(scene);
  scene.render.step = 0.1F;
  EXPECT_LT(depth_error(scene), coarse / 4);
}

scene::Mesh with_hard_edges(scene::Mesh mesh) {
  mesh.crease_angle = 30;
  return mesh.has_uvs ? mesh : geometry::with_atlas(mesh);
}

TEST(Surface, NoRayEscapesThroughHardEdges) {
  EXPECT_LE(escaping_share(scene_of(with_hard_edges(hard_cube()), bumps(512, 0.1F)), {0, 0, 0}),
            escape_budget);
  EXPECT_LE(escaping_share(scene_of(with_hard_edges(knob(48)), bumps(512, 1)), {1, 2, 9}),
            escape_budget);
}

TEST(Surface, AFaceBetweenHardEdgesMovesAlongItsOwnNormal) {
  for (const float lift : {0.1F, -0.02F}) {
    scene::Scene scene = scene_of(with_hard_edges(hard_cube()), level(64, 2 * lift, 1));
    scene.camera = {
        .position = {0, 5, 0}, .up = {0, 0, -1}, .is_orthographic = true, .height = 2.5};
    const scene::FloatImage depth = render(scene, Pass::depth, 100);
    for (int i = 0; i < 100 * 100; ++i) {
      const float from_middle =
          0.025F * std::max(std::abs(static_cast<float>(i % 100) - 49.5F),
                            std::abs(std::floor(static_cast<float>(i) / 100) - 49.5F));
      if (from_middle > 0.94F) continue;
      ASSERT_NEAR(depth.pixels[i].r, 4 - lift, 2e-4) << i;
    }
  }
}

TEST(Surface, NoRayEscapesThroughSeamsOrCreases) {
  EXPECT_LE(escaping_share(bumpy_ball({}), {0.1, 0.2, -0.15}), escape_budget);
  EXPECT_LE(escaping_share(scene_of(hard_cube(), bumps(512, 0.4F)), {0, 0, 0}), escape_budget);
  EXPECT_LE(escaping_share(scene_of(examples::torus(7, 4, 0.45F), bumps(256, 0.2F)), {0, 0.02, 1}),
            escape_budget);
}

TEST(Surface, NoRayEscapesFromTheSampleModels) {
  SKIP_WITHOUT_SAMPLES();
  EXPECT_LE(escaping_share(sample("spot-tiles.json"), {0, 0, 0.2}), escape_budget);
  EXPECT_LE(escaping_share(sample("spot-coarse-moss.json"), {0, 0, 0.2}), escape_budget);
}

TEST(Surface, NoRayEscapesPastDegenerateFaces) {
  // A face without UV area, and a sliver of three points in a line that mends a T-junction.
  scene::Mesh mesh = examples::cube_sphere(3);
  const glm::uvec3 face = mesh.triangles[8];
  const auto middle = static_cast<unsigned>(mesh.vertices.size());
  mesh.vertices.push_back(
      {.position = (mesh.vertices[face.x].position + mesh.vertices[face.y].position) / 2.0F,
       .uv = mesh.vertices[face.z].uv});
  mesh.triangles[8] = {face.x, middle, face.z};
  mesh.triangles.insert(
      mesh.triangles.end(),
      {{middle, face.y, face.z}, {face.x, face.y, middle}, {face.x, face.x, face.y}});
  const scene::Scene scene = scene_of(mesh, bumps(256, 0.2F));
  EXPECT_LE(escaping_share(scene, {0.1, 0, 0}), escape_budget);
  EXPECT_THAT(geometry::PreparedScene(scene, Method::exact).scene().warnings,
              testing::Contains(HasSubstr("dropped 1 ")));
}

TEST(Surface, NanRaysEndAndMiss) {
  for (const double bad : {std::nan(""), HUGE_VAL}) {
    scene::Scene scene = bumpy_ball({});
    scene.camera.position.x = bad;
    EXPECT_EQ(mean_of(render(scene, Pass::depth, 64)), glm::dvec4(0));
    EXPECT_TRUE(std::isfinite(mean_of(render(scene, Pass::beauty, 64)).r));
    EXPECT_FALSE(geometry::pick({scene, Method::exact}, scene.camera.position, {0, 0, -1}));
  }
}

TEST(Surface, PickingAgreesWithThePicture) {
  const scene::Scene scene = bumpy_ball({.translate = {5, 0, 1}, .scale = {2, 3, -2}});
  const scene::FloatImage traced = render(scene, Pass::depth, 96);
  const geometry::PreparedScene prepared(scene, Method::exact);
  const scene::Projection projection(scene.camera, 96, 96);
  DepthImage picked(96, 96);
  for (int y = 0; y < 96; ++y) {
    for (int x = 0; x < 96; ++x) {
      const auto hit =
          geometry::pick(prepared, projection.origin, projection.direction({x + 0.5, y + 0.5}));
      picked.at(x, y) = hit ? static_cast<float>(hit->distance) : 0;
    }
  }
  EXPECT_LE(share_differing(traced, picked, 1e-3), 0.002);
}

TEST(Surface, NormalsAreSmoothAndFaceOutward) {
  for (const double mirror : {1, -1}) {
    const scene::Scene scene =
        scene_of(examples::cube_sphere(6), level(64, 0.2F, 0.9F), {.scale = {mirror, 1, 1}});
    const scene::FloatImage normals = render(scene, Pass::normal, 128);
    const scene::FloatImage depth = render(scene, Pass::depth, 128);
    const scene::Projection projection(scene.camera, 128, 128);
    for (int i = 20; i < 108; ++i) {
      const glm::dvec3 point =
          projection.origin + double{depth.at(i, 60).r} * projection.direction({i + 0.5, 60.5});
      // A facet's normal is up to 10 degrees off.
      ASSERT_GT(glm::dot(glm::dvec3(normals.at(i, 60)), glm::normalize(point)),
                std::cos(glm::radians(2.5)))
          << i;
    }
  }
}

TEST(Surface, MagnifiedNormalsHaveNoTerraces) {
  scene::Scene scene = square_from_above(8);
  scene.objects[0].displacement->map = {
      8, 8, [](int x, int) { return 0.5F + 0.1F * std::sin(0.785F * static_cast<float>(x)); }};
  const scene::FloatImage normals = render(scene, Pass::normal, 256);
  for (int x = 2; x < 254; ++x)
    ASSERT_LT(glm::distance(normals.at(x, 100), normals.at(x + 1, 100)), 0.015F) << x;
  EXPECT_GT(glm::distance(normals.at(16, 100), normals.at(144, 100)), 0.4F);
}

TEST(Surface, UvPassHasVUp) {
  const scene::FloatImage uvs = render(square_from_above(16), Pass::uv, 64);
  EXPECT_NEAR(uvs.at(15, 7).r, 15.5 / 64, 1e-3);
  EXPECT_NEAR(uvs.at(15, 7).g, 1 - 7.5 / 64, 1e-3);
}

TEST(Surface, CutOutsLetRaysThrough) {
  scene::Scene scene = square_from_above(16);
  examples::paint_maps(scene.objects[0], {64, 64}, 0.1F, [](glm::vec2 uv) {
    return examples::Texel{.height = 0.5F + 0.2F * uv.y, .alpha = uv.x < 0.25F ? 0.0F : 1.0F};
  });
  EXPECT_NEAR(mean_of(render(scene, Pass::depth, 64)).a, 1, 1e-3);
  scene.objects[0].material.cutout = true;
  const scene::FloatImage depth = render(scene, Pass::depth, 64);
  EXPECT_NEAR(mean_of(depth).a, 0.75, 1e-3);
  EXPECT_EQ(depth.at(8, 32).r, 0);
}

}  // namespace
}  // namespace burin::test
