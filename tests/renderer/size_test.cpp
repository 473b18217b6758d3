// Maps, meshes and pictures of the sizes that artists bring.
#include "renderer/examples/examples.hpp"
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/maps.hpp"
#include "tests/harness.hpp"
#include "tests/support/reference.hpp"

namespace burin::test {
namespace {

using tracer::Pass;

TEST(Size, An8192MapOf16BitsIsReadAndTraced) {
  constexpr int side = 8192;
  const auto value_at = [](int x, int y) { return static_cast<float>(x + 2 * y) / (3 * side); };
  const TemporaryFolder folder;
  formats::Raster raster(side, side, 1, formats::SampleType::u16);
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) raster.set(x, side - 1 - y, 0, value_at(x, y));
  }
  scene::Scene scene = square_from_above(1);
  scene.objects[0].displacement = formats::read_height_map(
      folder.write("ramp.png", encode_png(raster)), {}, {}, scene.warnings);
  scene.camera.fov *= 0.9;
  // A ramp is a plane, so few triangles are exact, but for the step where the map repeats.
  EXPECT_EQ(share_differing(render(scene, Pass::depth, 256),
                            Reference(scene, 2e5).depth(scene.camera, 256, 256), 2e-4),
            0);
}

TEST(Size, TwoHundredThousandTriangles) {
  const scene::Scene scene = scene_of(examples::cube_sphere(130), bumps(1024, 0.1F));
  ASSERT_GE(scene.objects[0].mesh->triangles.size(), 200'000U);
  EXPECT_LE(share_differing(render(scene, Pass::depth, 256),
                            Reference(scene, 3e6).depth(scene.camera, 256, 256),
                            0.02 * height_range(scene.objects[0])),
            0.005);
}

TEST(Size, NineObjectsWithMapsOfDifferentSizes) {
  scene::Scene scene = examples::make_example("nine");
  ASSERT_EQ(std::ranges::count_if(
                scene.objects,
                [](const scene::Object& object) { return object.displacement.has_value(); }),
            9);
  ASSERT_EQ(scene.lights.size(), 4U);
  scene.objects.erase(scene.objects.begin());  // The ground.
  std::erase_if(scene.objects, [](const scene::Object& object) { return object.material.cutout; });
  EXPECT_LE(share_differing(render(scene, Pass::depth, 256),
                            Reference(scene, 1.5e6).depth(scene.camera, 256, 256), 0.005),
            0.01);
}

TEST(Size, A4096PictureIsWhole) {
  scene::Scene scene = scene_of(examples::cube_sphere(4), bumps(64, 0.1F));
  scene.camera.fov = 120;
  scene.render.bounces = 0;
  const geometry::PreparedScene prepared(scene, geometry::Method::exact);
  tracer::StillRequest request = request_for(scene, Pass::beauty, 4096);
  const scene::FloatImage whole = render_still(device_options(), prepared, request).linear;
  EXPECT_EQ(mean_of(whole).a, 1);
  for (const Rect region : {Rect{2000, 2000, 96, 96}, Rect{4032, 4032, 64, 64}}) {
    request.region = region;
    EXPECT_EQ(largest_difference(render_still(device_options(), prepared, request).linear,
                                 whole.cropped(region)),
              0);
  }
}

TEST(Size, WhatDoesNotFitIsRefusedByNameAndSize) {
  tracer::DeviceOptions small = vulkan_options();
  small.memory_limit_bytes = std::uint64_t{400} << 20U;
  const scene::Scene large = square_from_above(16384);
  EXPECT_THAT(
      error_of([&] {
        render_still(small, {large, geometry::Method::exact}, request_for(large, Pass::depth, 8));
      }),
      testing::AllOf(HasSubstr("thing's at 16384x16384"), HasSubstr("it needs 1057 MiB")));
  const scene::Scene modest = square_from_above(16);
  EXPECT_THAT(error_of([&] {
                render_still(small, {modest, geometry::Method::exact},
                             request_for(modest, Pass::depth, 8192));
              }),
              HasSubstr("a 8192x8192 picture: it needs 2560 MiB"));

  // The CPU needs no room for the map, but does for the picture.
  small = cpu_options();
  small.memory_limit_bytes = std::uint64_t{400} << 20U;
  const geometry::PreparedScene prepared(large, geometry::Method::exact);
  EXPECT_NEAR(render_still(small, prepared, request_for(large, Pass::depth, 9)).linear.at(4, 4).r,
              50, 1e-3);
  EXPECT_THAT(
      error_of([&] { render_still(small, prepared, request_for(large, Pass::depth, 8192)); }),
      HasSubstr("a 8192x8192 picture: it needs 2560 MiB"));
}

}  // namespace
}  // namespace burin::test
