// The device's copy after strokes, on either traversal.
#include "server/sculpt/stroke.hpp"
#include "tests/harness.hpp"
#include "tests/support/reference.hpp"

namespace burin::test {
namespace {

using gpu::Traversal;

constexpr int side = 256;

class Edit : public testing::Test {
 protected:
  /// Scrubs one spot until it stands far above the map's range, across a seam.
  void raise_a_horn() {
    sculpt::Stroke stroke({.radius = 30, .strength = 1});
    for (int i = 0; i < 14; ++i) stroke.add_point({120 + 22 * (i % 2), 90}, 1);
    while (stroke.advance(project, {scene.camera, side, side})) {
    }
    project.commit();
  }

  scene::FloatImage depth(tracer::Tracer& tracer) const {
    const auto film = tracer.create_film(side, side);
    const tracer::View view{
        .camera = from_the_side, .width = side, .height = side, .pass = tracer::Pass::depth};
    tracer.trace(*film, view, {0, 0, side, side}, 0, 1);
    return tracer.read(*film, view, {.region = {0, 0, side, side}});
  }

  scene::Scene scene = scene_of(examples::cube_sphere(6), bumps(1024, 0.05F));
  scene::Camera from_the_side{.position = {4, 2, 2}, .fov = 50};
  sculpt::Project project{geometry::Stage(scene, geometry::Method::exact)};
};

DepthImage first_channel(const scene::FloatImage& image) {
  DepthImage depth(image.width, image.height);
  std::ranges::transform(image.pixels, depth.pixels.begin(),
                         [](glm::vec4 pixel) { return pixel.r; });
  return depth;
}

TEST_F(Edit, AStrokeBeyondTheMapsRangeIsNotClipped) {
  tracer::Tracer tracer(device_options(), project.stage());
  const scene::FloatImage before = depth(tracer);
  raise_a_horn();
  tracer.update(project.take_changes());
  const scene::Scene& sculpted = project.stage().scene();
  // The map's values of 0 to 1 span its scale.
  ASSERT_GT(height_range(sculpted.objects[0]), 4 * scene.objects[0].displacement->scale);
  const scene::FloatImage after = depth(tracer);
  EXPECT_GT(share_differing(after, first_channel(before), 0.01), 0.02);
  EXPECT_LE(
      share_differing(after, Reference(sculpted, 3e6).depth(from_the_side, side, side), 0.003),
      0.005);

  project.undo();
  tracer.update(project.take_changes());
  EXPECT_EQ(share_differing(depth(tracer), first_channel(before), 1e-4), 0);
}

TEST_F(Edit, AStrokeUploadsOnlyWhatItTouched) {
  tracer::Tracer tracer(device_options(), project.stage());
  const std::uint64_t at_start = tracer.uploaded_bytes();
  raise_a_horn();
  tracer.update(project.take_changes());
  EXPECT_THAT(tracer.uploaded_bytes() - at_start,
              testing::AllOf(testing::Gt(0U), testing::Lt(at_start / 10)));
  tracer::Tracer fresh(device_options(), project.stage());
  EXPECT_EQ(share_differing(depth(tracer), first_channel(depth(fresh)), 1e-4), 0);
}

using BothTraversals = Edit;

TEST_F(BothTraversals, GiveTheSameDepthBeforeAndAfterAStroke) {
  SKIP_UNLESS(gpu::choose_device(gpu::list_devices(), "").has_ray_query,
              "this device has no ray query");
  tracer::Tracer hardware({.traversal = Traversal::hardware}, project.stage());
  tracer::Tracer compute({.traversal = Traversal::compute}, project.stage());
  ASSERT_EQ(hardware.traversal(), Traversal::hardware);
  // Where prisms overlap either may win, and their hits differ by rounding.
  EXPECT_LE(share_differing(depth(hardware), first_channel(depth(compute)), 1e-4), 2e-4);
  for (int stroke = 0; stroke < 2; ++stroke) {
    raise_a_horn();
    const geometry::Changes changes = project.take_changes();
    hardware.update(changes);
    compute.update(changes);
    EXPECT_LE(share_differing(depth(hardware), first_channel(depth(compute)), 1e-4), 2e-4);
  }
}

}  // namespace
}  // namespace burin::test
