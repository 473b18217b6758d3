// The device's copy after strokes, on either traversal.
#include "tests/server/sculpting.hpp"
#include "tests/support/reference.hpp"

namespace burin::test {
namespace {

using tracer::Traversal;

constexpr int edit_side = 256;

class Edit : public testing::Test {
 protected:
  /// Scrubs one spot until it stands far above the map's range, across a seam.
  void raise_a_horn() {
    sculpt::Stroke stroke({.radius = 30, .strength = 1}, project.document());
    for (int i = 0; i < 14; ++i) stroke.add_point({120 + 22 * (i % 2), 90}, 1);
    stroke.finish(project, {scene.camera, edit_side, edit_side});
  }

  scene::FloatImage depth(tracer::Tracer& tracer) const {
    const auto film = tracer.create_film(edit_side, edit_side);
    const tracer::View view{.camera = from_the_side,
                            .width = edit_side,
                            .height = edit_side,
                            .pass = tracer::Pass::depth};
    tracer.trace(*film, view, {0, 0, edit_side, edit_side}, 0, 1);
    return tracer.read(*film, view, {.region = {0, 0, edit_side, edit_side}});
  }

  scene::Scene scene = scene_of(examples::cube_sphere(6), bumps(1024, 0.05F));
  scene::Camera from_the_side{.position = {4, 2, 2}, .fov = 50};
  sculpt::Project project{sculpt::make_document(scene)};
};

DepthImage first_channel(const scene::FloatImage& image) {
  DepthImage depth(image.width, image.height);
  std::ranges::transform(image.pixels, depth.pixels.begin(),
                         [](glm::vec4 pixel) { return pixel.r; });
  return depth;
}

TEST_F(Edit, AStrokeBeyondTheMapsRangeIsNotClipped) {
  tracer::Tracer tracer(device_options(), project.prepared());
  const scene::FloatImage before = depth(tracer);
  raise_a_horn();
  tracer.update(project.take_changes());
  const scene::Scene& sculpted = project.prepared().scene();
  // The map's values of 0 to 1 span its scale.
  ASSERT_GT(height_range(sculpted.objects[0]), 4 * scene.objects[0].displacement->scale);
  const scene::FloatImage after = depth(tracer);
  EXPECT_GT(share_differing(after, first_channel(before), 0.01), 0.02);
  EXPECT_LE(share_differing(
                after, Reference(sculpted, 3e6).depth(from_the_side, edit_side, edit_side), 0.003),
            0.005);

  project.undo();
  tracer.update(project.take_changes());
  EXPECT_EQ(share_differing(depth(tracer), first_channel(before), 1e-4), 0);
}

TEST_F(Edit, AStrokeUploadsOnlyWhatItTouched) {
  tracer::Tracer tracer(vulkan_options(), project.prepared());
  const std::uint64_t at_start = tracer.uploaded_bytes();
  raise_a_horn();
  tracer.update(project.take_changes());
  EXPECT_THAT(tracer.uploaded_bytes() - at_start,
              testing::AllOf(testing::Gt(0U), testing::Lt(at_start / 10)));
  tracer::Tracer fresh(vulkan_options(), project.prepared());
  EXPECT_EQ(share_differing(depth(tracer), first_channel(depth(fresh)), 1e-4), 0);
}

TEST_F(Edit, TheCpuReadsAStrokeInPlace) {
  tracer::Tracer tracer(cpu_options(), project.prepared());
  const std::uint64_t at_start = tracer.allocated_bytes();
  raise_a_horn();
  tracer.update(project.take_changes());
  EXPECT_EQ(tracer.uploaded_bytes(), 0U);
  EXPECT_EQ(tracer.allocated_bytes(), at_start);
  EXPECT_LT(at_start, sizeof(float) * 1024 * 1024 / 10);
  tracer::Tracer fresh(cpu_options(), project.prepared());
  EXPECT_EQ(largest_difference(depth(tracer), depth(fresh)), 0);
}

scene::FloatImage beauty(tracer::Tracer& tracer, tracer::View view) {
  view.width = view.height = 40;
  const auto film = tracer.create_film(40, 40);
  tracer.trace(*film, view, {0, 0, 40, 40}, 0, 1);
  return tracer.read(*film, view, {.region = {0, 0, 40, 40}});
}

TEST_F(Edit, AfterEachKindOfEditTheDeviceShowsWhatANewOneWould) {
  sculpt::Project small(
      sculpt::make_document(scene_of(examples::cube_sphere(3), bumps(100, 0.05F))));
  const auto engine = tracer::open_engine(device_options());
  tracer::Tracer tracer(engine, small.prepared());
  const tracer::View view{.camera = scene.camera, .preview = true, .shows_masks = true};
  scene::FloatImage before = beauty(tracer, view);
  const auto check = [&](const std::string& what) {
    tracer.update(small.take_changes());
    tracer::Tracer fresh(engine, small.prepared());
    const scene::FloatImage after = beauty(tracer, view);
    EXPECT_LT(largest_difference(after, beauty(fresh, view)), 2e-3) << what;
    EXPECT_GT(largest_difference(after, std::exchange(before, after)), 0.02) << what;
  };
  for (const char* brush :
       {R"({"tool": "paint", "color": [1, 0, 0], "height": 1})",
        R"({"tool": "paint", "color": [0, 0, 1], "radius": 60})",
        R"({"tool": "paint", "cutout": true, "radius": 15})", R"({"tool": "mask"})"}) {
    draw(small, brush_of(brush), {{60, 100}, {140, 110}});
    check(brush);
  }
  for (const char* message :
       {R"({"type": "mask", "object": "thing", "action": "clear"})",
        R"({"type": "object_set", "object": "thing", "material": {"color": [0, 1, 0]}})",
        R"({"type": "object_set", "object": "thing", "transform": {"rotate": [0, 30, 0]}})",
        R"({"type": "object_set", "object": "thing", "displacement": {"scale": 0.2}})",
        R"({"type": "scene_set", "environment": {"preset": "sunset", "color": [1, 1, 1]}})",
        R"({"type": "scene_set", "lights": []})"}) {
    edit(small, message);
    check(message);
  }
  while (small.history().undo_count() > 0) {
    small.undo();
    check("undo");
  }
}

TEST_F(Edit, AnUploadInPartsShowsTheEditsThatCameMeanwhile) {
  scene.objects[0].mesh = std::make_shared<scene::Mesh>(examples::cube_sphere(110));
  geometry::PreparedScene prepared(scene, geometry::Method::exact);
  tracer::DeviceOptions options = device_options();
  options.uploads_in_parts = true;
  tracer::Tracer tracer(options, prepared);
  scene::FloatImage before(edit_side, edit_side);
  for (int round = 0; round < 2; ++round) {
    scene::HeightMap& map = scene.objects[0].displacement->map;
    map = scene::HeightMap(map.width(), map.height(), 3.0F * static_cast<float>(round + 1));
    prepared.update(scene);
    ASSERT_FALSE(prepared.changes().geometry && round > 0);
    tracer.update(prepared.take_changes());
    EXPECT_EQ(tracer.is_uploading(), tracer.traversal() != Traversal::native);
    while (tracer.is_uploading()) tracer.update({});
    tracer::Tracer fresh(device_options(), prepared);
    const scene::FloatImage after = depth(tracer);
    EXPECT_LE(share_differing(after, first_channel(depth(fresh)), 1e-4), 5e-4);
    EXPECT_GT(share_differing(after, first_channel(std::exchange(before, after)), 0.01), 0.1);
  }
}

TEST_F(Edit, ClayIgnoresTheMaterialAndNormalsTheLight) {
  scene::Scene square = square_from_above(8);
  square.objects[0].material = {.color = {0, 0, 1}, .metallic = 1};
  const geometry::PreparedScene prepared(square, geometry::Method::exact);
  tracer::Tracer tracer(device_options(), prepared);
  const glm::vec4 clay =
      beauty(tracer, {.camera = square.camera, .preview = true, .shading = tracer::Shading::clay})
          .at(20, 20);
  EXPECT_GT(clay.r, clay.b);
  const glm::vec4 normal =
      beauty(tracer, {.camera = square.camera, .shading = tracer::Shading::normals}).at(20, 20);
  EXPECT_NEAR(scene::to_srgb(normal.r), 128, 2);
  EXPECT_EQ(scene::to_srgb(normal.b), 255);
}

TEST_F(Edit, ReadbacksThatOverlapEachShowTheSceneAtTheirStart) {
  tracer::Tracer tracer(device_options(), project.prepared());
  const auto film = tracer.create_film(edit_side, edit_side);
  const tracer::View view{
      .camera = scene.camera, .width = edit_side, .height = edit_side, .preview = true};
  const tracer::PostProcessOptions all{.region = {0, 0, edit_side, edit_side}};
  const auto in_turn = [&] {
    tracer.trace(*film, view, all.region, 0, 1);
    return tracer.post_process(*film, view, all).pixels;
  };
  const auto flat = in_turn();
  const auto first = tracer.start_readback(*film, view, all);
  raise_a_horn();
  tracer.update(project.take_changes());
  const auto second = tracer.start_readback(*film, view, all);
  EXPECT_TRUE(tracer.collect(*first).pixels == flat);
  EXPECT_TRUE(tracer.collect(*second).pixels == in_turn());
  EXPECT_FALSE(tracer.collect(*second).pixels == flat);
}

using BothTraversals = Edit;

TEST_F(BothTraversals, GiveTheSameDepthBeforeAndAfterAStroke) {
  SKIP_UNLESS(tracer::choose_device(tracer::list_devices(), vulkan_options()).has_ray_query,
              "this device has no ray query");
  tracer::Tracer hardware({.traversal = Traversal::hardware}, project.prepared());
  tracer::Tracer compute({.traversal = Traversal::compute}, project.prepared());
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

TEST_F(BothTraversals, AgreeOverSeveralBottomLevelsAndOnPlainTrianglesWithHoles) {
  SKIP_UNLESS(tracer::choose_device(tracer::list_devices(), vulkan_options()).has_ray_query,
              "this device has no ray query");
  scene.objects[0].mesh = std::make_shared<scene::Mesh>(examples::cube_sphere(56));
  scene.objects.push_back(hard_surfaces().at("holes").objects[0]);
  scene.objects[1].name = "ring";
  scene.objects[1].displacement.reset();
  scene.objects[1].mesh = std::make_shared<scene::Mesh>(examples::torus(200, 100, 0.2F));
  scene.objects[1].transform.scale = glm::dvec3(1.4);
  project.edit(sculpt::make_document(scene));
  ASSERT_GT(project.prepared().prisms().size(), 4 * 16384U);
  project.take_changes();
  tracer::Tracer hardware({.traversal = Traversal::hardware}, project.prepared());
  tracer::Tracer compute({.traversal = Traversal::compute}, project.prepared());
  const scene::FloatImage before = depth(hardware);
  EXPECT_LE(share_differing(before, first_channel(depth(compute)), 1e-4), 5e-4);
  raise_a_horn();
  const geometry::Changes changes = project.take_changes();
  hardware.update(changes);
  compute.update(changes);
  EXPECT_GT(share_differing(depth(hardware), first_channel(before), 0.01), 0.01);
  EXPECT_LE(share_differing(depth(hardware), first_channel(depth(compute)), 1e-4), 5e-4);
}

}  // namespace
}  // namespace burin::test
