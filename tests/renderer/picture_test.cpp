// Seeds, regions, the lens, the denoiser and the tone map.
#include <glm/glm.hpp>

#include "renderer/examples/examples.hpp"
#include "tests/harness.hpp"

namespace burin::test {
namespace {

using tracer::Pass;

class Picture : public testing::Test {
 protected:
  tracer::Still still() const {
    return tracer::render_still(device_options(), {scene, geometry::Method::exact}, request);
  }

  scene::Scene scene = scene_of(examples::cube_sphere(6), bumps(256, 0.25F));
  tracer::StillRequest request = request_for(scene, Pass::beauty, 96, 3);
};

double squared_error(const scene::FloatImage& a, const scene::FloatImage& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.pixels.size(); ++i)
    sum += std::pow(a.pixels[i].g - b.pixels[i].g, 2);
  return sum;
}

TEST_F(Picture, TheSameSeedGivesTheSamePicture) {
  const scene::FloatImage first = still().linear;
  EXPECT_EQ(largest_difference(still().linear, first), 0);
  request.view.seed = 1;
  EXPECT_GT(largest_difference(still().linear, first), 0.01F);
}

TEST_F(Picture, ARegionEqualsThatPartOfTheWhole) {
  for (const bool denoise : {false, true}) {
    request.denoise = denoise;
    request.region = {0, 0, 96, 96};
    const scene::FloatImage whole = still().linear;
    request.region = {37, 21, 43, 30};
    EXPECT_EQ(largest_difference(still().linear, whole.cropped(request.region)), 0) << denoise;
  }
}

TEST_F(Picture, ADataPassDoesNotDependOnWhichRaysRunTogether) {
  for (const Pass pass : {Pass::depth, Pass::normal, Pass::uv, Pass::albedo}) {
    request = request_for(scene, pass, 256);
    const scene::FloatImage whole = still().linear;
    request.region = {1, 1, 255, 255};
    EXPECT_EQ(largest_difference(still().linear, whole.cropped(request.region)), 0)
        << static_cast<int>(pass);
  }
}

TEST_F(Picture, SamplesAddUpTheSameInAnyBatches) {
  const scene::FloatImage at_once = still().linear;
  const geometry::PreparedScene prepared(scene, geometry::Method::exact);
  tracer::Tracer tracer(device_options(), prepared);
  const auto film = tracer.create_film(96, 96);
  for (int sample = 0; sample < 3; ++sample)
    tracer.trace(*film, request.view, request.region, sample, 1);
  EXPECT_EQ(
      largest_difference(tracer.read(*film, request.view, {.region = request.region, .samples = 3}),
                         at_once),
      0);
}

TEST_F(Picture, ThinSlicesGiveTheSameDenoisedPixels) {
  request.denoise = true;
  const scene::FloatImage at_once = still().linear;
  std::vector<double> shares;
  request.on_slice = [&](double done) {
    shares.push_back(done);
    return 1e-9;
  };
  EXPECT_EQ(largest_difference(still().linear, at_once), 0);
  EXPECT_GT(shares.size(), 30U);
  EXPECT_TRUE(std::ranges::is_sorted(shares));
}

TEST_F(Picture, ALostDeviceChangesNothing) {
  const scene::FloatImage undisturbed = still().linear;
  int losses = 0;
  request.on_sample = [&](tracer::Tracer& tracer, int) {
    if (losses++ == 0) tracer.simulate_device_loss();
  };
  const tracer::Still recovered = still();
  EXPECT_EQ(recovered.device_losses, 1);
  EXPECT_EQ(largest_difference(recovered.linear, undisturbed), 0);
  request.on_sample = [](tracer::Tracer& tracer, int) { tracer.simulate_device_loss(); };
  EXPECT_THROW(still(), tracer::DeviceLost);
}

TEST_F(Picture, TheDenoiserCutsNoiseAndKeepsTheMean) {
  scene.objects[0].displacement = bumps(256, 0.03F);
  scene.lights = {
      {.intensity = 3, .direction = glm::normalize(glm::dvec3(-1, -1, -1)), .angle = 60}};
  request.view.camera.fov = 12;
  request.samples = 128;
  const scene::FloatImage truth = still().linear;
  request.samples = 2;
  request.view.seed = 7;
  const scene::FloatImage noisy = still().linear;
  request.denoise = true;
  const scene::FloatImage denoised = still().linear;
  EXPECT_LT(squared_error(denoised, truth), squared_error(noisy, truth) / 3);
  EXPECT_NEAR(mean_of(denoised).g, mean_of(truth).g, 0.02 * mean_of(truth).g);
}

TEST_F(Picture, TheDenoiserKeepsFaintRelief) {
  scene = square_from_above(64);
  scene.objects[0].displacement = bumps(64, 0.01F);
  scene.camera.fov *= 0.9;
  request = request_for(scene, Pass::beauty, 64, 4);
  const scene::FloatImage plain = still().linear;
  request.denoise = true;
  const scene::FloatImage flat(64, 64, mean_of(plain));
  EXPECT_LT(squared_error(still().linear, plain), 0.1 * squared_error(flat, plain));
}

TEST_F(Picture, NeighboursCancelEachOthersNoise) {
  scene = square_from_above(8);
  scene.camera.fov /= 50;
  scene.environment = {};
  scene.lights = {{.intensity = 3, .direction = {0.6, -0.8, 0}, .angle = 60}};
  const scene::FloatImage noisy = render(scene, Pass::beauty, 64);
  scene::FloatImage blocks(8, 8);
  for (int y = 0; y < 8; ++y) {
    for (int x = 0; x < 8; ++x) blocks.at(x, y) = mean_of(noisy.cropped({8 * x, 8 * y, 8, 8}));
  }
  // Independent errors would leave 1/64 of the variance, in 1/64 as many pixels.
  EXPECT_LT(squared_error(blocks, {8, 8, mean_of(noisy)}),
            0.5 * squared_error(noisy, {64, 64, mean_of(noisy)}) / (64 * 64));
}

TEST_F(Picture, TheDenoiserLeavesNoBlackSpecksWhereOneOfTwoLightsIsShadowed) {
  scene = square_from_above(8);
  scene.camera = {.position = {0, 0.5, 0}, .up = {0, 0, -1}, .fov = 10};
  scene.environment = {};
  scene.lights = {{.intensity = 1, .direction = {0.8, -0.6, 0}},
                  {.intensity = 3, .direction = {0, -1, 0}}};
  scene.objects.push_back({.name = "roof",
                           .mesh = std::make_shared<scene::Mesh>(examples::plane(1)),
                           .transform = {.translate = {0, 3, 0}},
                           .material = {.color = glm::vec3(0), .specular = 0}});
  request = request_for(scene, Pass::beauty, 64, 2);
  request.denoise = true;
  const scene::FloatImage denoised = still().linear;
  const auto is_black = [&, mean = mean_of(denoised).g](glm::vec4 pixel) {
    return pixel.g < 0.1 * mean;
  };
  EXPECT_GT(mean_of(denoised).g, 0.02);
  EXPECT_LE(std::ranges::count_if(denoised.pixels, is_black), 8);
}

TEST_F(Picture, TheDenoiserFadesOut) {
  request = request_for(scene, Pass::beauty, 16, 1024);
  const scene::FloatImage plain = still().linear;
  request.denoise = true;
  EXPECT_LT(largest_difference(still().linear, plain), 0.002F);
}

TEST_F(Picture, ATransparentBackgroundHasNoLightAndNoAlpha) {
  request.view.transparent = true;
  const scene::FloatImage picture = still().linear;
  EXPECT_EQ(picture.at(0, 0), glm::vec4(0));
  EXPECT_EQ(picture.at(48, 48).a, 1);
  EXPECT_GT(picture.at(48, 48).g, 0);
}

TEST_F(Picture, TheLensBlursWhatIsOutOfFocus) {
  scene = square_from_above(8);
  scene.camera.fov *= 2;
  scene.camera.aperture = 0.5;
  const auto soft_pixels = [&](double focus) {
    scene.camera.focus = focus;
    request = request_for(scene, Pass::beauty, 64, 64);
    request.view.transparent = true;
    return std::ranges::count_if(still().linear.cropped({0, 32, 32, 1}).pixels,
                                 [](glm::vec4 pixel) { return pixel.a > 0 && pixel.a < 1; });
  };
  EXPECT_LE(soft_pixels(50), 2);
  // Focused half way, the lens's own width of 16 pixels falls on the square.
  EXPECT_NEAR(static_cast<double>(soft_pixels(25)), 16, 2);
}

TEST_F(Picture, AnOrthographicViewHasOneScaleAndStartsOnItsPlane) {
  scene = square_from_above(8);
  for (const double distance : {3.0, 30.0}) {
    scene.camera = {
        .position = {0, distance, 0}, .up = {0, 0, -1}, .is_orthographic = true, .height = 4};
    const scene::FloatImage depth = render(scene, Pass::depth, 64);
    EXPECT_EQ(mean_of(depth).a, 0.25);
    EXPECT_NEAR(depth.at(17, 17).r, distance, 1e-4 * distance);
    request = request_for(scene, Pass::beauty, 64, 4);
    request.view.transparent = true;
    EXPECT_NEAR(mean_of(still().linear).a, 0.25, 0.003);
  }
}

TEST_F(Picture, TheAlbedoPassIsTheColourWithoutLight) {
  scene.objects[0].material.color = {0.1F, 0.6F, 0.3F};
  const scene::FloatImage albedo = render(scene, Pass::albedo, 32);
  EXPECT_EQ(albedo.at(16, 16), glm::vec4(0.1F, 0.6F, 0.3F, 1));
  EXPECT_EQ(albedo.at(0, 0), glm::vec4(0));
}

TEST_F(Picture, ClayLooksTheSameFromAnySideAndInAnyLight) {
  const auto clay_from = [&](double z, float sun) {
    scene = scene_of(examples::cube_sphere(12), std::nullopt);
    scene.lights = {{.intensity = sun, .direction = {0, 0, -1}}};
    scene.environment = {.color = glm::vec3(0)};
    scene.camera = {.position = {0, 0, z}};
    request = request_for(scene, Pass::beauty, 32, 16);
    request.view.shading = tracer::Shading::clay;
    request.tone_mapped = true;
    const scene::ColorImage picture = still().tone_mapped;
    return glm::dvec2(picture.at(11, 11).g, picture.at(22, 22).g);
  };
  const glm::dvec2 front = clay_from(4, 3);
  EXPECT_GT(front.x, front.y + 40);
  EXPECT_LT(glm::distance(clay_from(-4, 3), front), 4);
  EXPECT_LT(glm::distance(clay_from(4, 0), front), 4);
}

TEST_F(Picture, TintedGlassHasNoSpecklesInAPreview) {
  scene = scene_of(examples::cube_sphere(12), std::nullopt);
  scene.objects[0].material = {.color = glm::vec3(0.5F), .roughness = 0, .transmission = 1};
  request = request_for(scene, Pass::beauty, 64);
  request.view.preview = true;
  const auto black = [](glm::vec4 pixel) { return pixel.g < 0.01F; };
  EXPECT_LE(std::ranges::count_if(still().linear.cropped({22, 22, 20, 20}).pixels, black), 1);
}

TEST_F(Picture, JitterFindsFeaturesThinnerThanAStep) {
  // Fins one texel thick, seen from the side against a clear background.
  scene = scene_of(
      examples::plane(1),
      {{.map = {256, 256, [](int, int y) { return y == 100 ? 1.0F : 0.5F; }}, .scale = 1}});
  scene.camera = {.position = {0, 0.25, 10}, .target = {0, 0.25, 0}, .fov = 1};
  scene.render.step = 4;
  request = request_for(scene, Pass::beauty, 16, 64);
  request.view.transparent = true;
  // Without jitter a pixel would find the fin always or never.
  for (const glm::vec4& pixel : still().linear.pixels)
    ASSERT_THAT(pixel.a, testing::AllOf(testing::Gt(0), testing::Lt(1)));
}

TEST_F(Picture, ExposureIsInStopsAndFilmicKeepsGreyAndHighlights) {
  const auto byte_for = [&](float radiance, float stops, scene::ToneMap tone_map) {
    scene.environment = {.color = glm::vec3(radiance)};
    scene.render.exposure = stops;
    scene.render.tone_map = tone_map;
    request.region = {0, 0, 1, 1};
    request.tone_mapped = true;
    return static_cast<double>(still().tone_mapped.at(0, 0).g);
  };
  EXPECT_NEAR(byte_for(0.045F, 2, scene::ToneMap::linear), 118, 1);
  EXPECT_NEAR(byte_for(0.18F, 0, scene::ToneMap::filmic), 118, 1);
  EXPECT_EQ(byte_for(2, 0, scene::ToneMap::linear), 255);
  EXPECT_LT(byte_for(2, 0, scene::ToneMap::filmic) + 5, byte_for(6, 0, scene::ToneMap::filmic));
}

TEST_F(Picture, EveryExampleRenders) {
  for (const char* name : {"demo", "glass", "chainmail", "fur", "nine"}) {
    const scene::FloatImage picture = render(examples::make_example(name), Pass::beauty, 48, 2);
    EXPECT_THAT(mean_of(picture).g, testing::AllOf(testing::Gt(0.05), testing::Lt(1))) << name;
  }
  EXPECT_THAT(error_of([] { examples::make_example("teapot"); }),
              HasSubstr("use one of demo, glass"));
}

}  // namespace
}  // namespace burin::test
