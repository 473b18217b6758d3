// The CPU back end and Vulkan make the same pictures, and each is chosen when it should be.
#include <glm/glm.hpp>
#include <glm/gtx/component_wise.hpp>

#include "renderer/examples/examples.hpp"
#include "tests/harness.hpp"

namespace burin::test {
namespace {

using geometry::Method;
using tracer::Pass;

struct BothStills {
  BothStills(const geometry::PreparedScene& prepared, const tracer::StillRequest& request)
      : cpu(tracer::render_still(cpu_options(), prepared, request)),
        vulkan(tracer::render_still(vulkan_options(), prepared, request)) {}

  /// Of the pixels that either shows, the share in which some channel differs by more than this.
  double share_apart(double tolerance) const {
    int shown = 0;
    int apart = 0;
    for (std::size_t i = 0; i < cpu.linear.pixels.size(); ++i) {
      const glm::vec4 a = cpu.linear.pixels[i];
      const glm::vec4 b = vulkan.linear.pixels[i];
      shown += a.a + b.a > 0 ? 1 : 0;
      apart += glm::compMax(glm::abs(a - b)) <= tolerance ? 0 : 1;
    }
    EXPECT_GT(shown, 1000);
    fmt::print("{:.3f}% of the pixels are apart\n", 100.0 * apart / shown);
    return static_cast<double>(apart) / shown;
  }

  tracer::Still cpu;
  tracer::Still vulkan;
};

TEST(BackEnds, AgreeOnDepthInEachPixel) {
  for (const auto& [name, scene] : hard_surfaces()) {
    for (const Method method : {Method::exact, Method::paper}) {
      const geometry::PreparedScene prepared(scene, method);
      const BothStills both(prepared, request_for(scene, Pass::depth, 192));
      EXPECT_LE(both.share_apart(2e-4 * prepared.world_per_render()), 0.002) << name;
    }
  }
}

TEST(BackEnds, AgreeOnNormalsAndUvs) {
  const scene::Scene scene = scene_of(examples::torus(12, 6, 0.4F), bumps(256, 0.2F));
  const geometry::PreparedScene prepared(scene, Method::exact);
  EXPECT_LE(BothStills(prepared, request_for(scene, Pass::normal, 192)).share_apart(0.01), 0.005);
  EXPECT_LE(BothStills(prepared, request_for(scene, Pass::uv, 192)).share_apart(1e-4), 0.005);
}

/// Between the means of blocks, in which an even bias stands out from the noise.
double distance_by_blocks(const scene::FloatImage& a, const scene::FloatImage& b) {
  constexpr int side = 12;
  double sum = 0;
  for (int y = 0; y < a.height; y += side) {
    for (int x = 0; x < a.width; x += side) {
      const Rect block{x, y, side, side};
      sum += glm::distance(mean_of(a.cropped(block)), mean_of(b.cropped(block)));
    }
  }
  return sum;
}

TEST(BackEnds, AgreeOnRadianceWithinItsNoise) {
  for (const char* name : {"demo", "glass", "chainmail", "nine"}) {
    scene::Scene scene = examples::make_example(name);
    scene.camera.aperture = 0.02;
    const geometry::PreparedScene prepared(scene, Method::exact);
    tracer::StillRequest request = request_for(scene, Pass::beauty, 96, 16);
    const BothStills both(prepared, request);
    request.view.seed = 1;
    const double noise = distance_by_blocks(
        both.cpu.linear, tracer::render_still(cpu_options(), prepared, request).linear);
    // Both draw the same random numbers, so they are nearer than two seeds are.
    const double apart = distance_by_blocks(both.cpu.linear, both.vulkan.linear);
    fmt::print("{}: {:.2f} of the noise\n", name, apart / noise);
    EXPECT_LT(apart, 0.5 * noise) << name;
    EXPECT_NEAR(mean_of(both.cpu.linear).g / mean_of(both.vulkan.linear).g, 1, 0.01) << name;
  }
}

TEST(BackEnds, AgreeOnPreviewsTheDenoiserAndTheToneMap) {
  const scene::Scene scene = scene_of(examples::cube_sphere(6), bumps(256, 0.1F));
  const geometry::PreparedScene prepared(scene, Method::exact);
  for (const auto shading :
       {tracer::Shading::path, tracer::Shading::clay, tracer::Shading::normals}) {
    for (const bool preview : {true, false}) {
      tracer::StillRequest request = request_for(scene, Pass::beauty, 96, preview ? 1 : 2);
      request.view.shading = shading;
      request.view.preview = preview;
      request.denoise = !preview;
      request.tone_mapped = true;
      const BothStills both(prepared, request);
      int apart = 0;
      for (std::size_t i = 0; i < both.cpu.tone_mapped.pixels.size(); ++i) {
        const glm::ivec4 difference = glm::ivec4(both.cpu.tone_mapped.pixels[i]) -
                                      glm::ivec4(both.vulkan.tone_mapped.pixels[i]);
        apart += glm::compMax(glm::abs(difference)) > 2 ? 1 : 0;
      }
      EXPECT_LE(apart, 96 * 96 / 100) << static_cast<int>(shading) << ", preview " << preview;
    }
  }
}

TEST(Devices, AGpuComesFirstThenTheCpuThenASoftwareDriver) {
  using tracer::DeviceKind;
  std::vector<tracer::DeviceInfo> devices{
      {.index = 0, .name = "llvmpipe", .kind = DeviceKind::software},
      {.index = 1, .name = "Old GPU", .kind = DeviceKind::discrete, .lacks = "Vulkan 1.2"},
      {.index = 2, .name = "Graphics of a CPU", .kind = DeviceKind::integrated},
      {.index = 3, .name = tracer::cpu_name, .kind = DeviceKind::cpu}};
  const auto chosen = [&](const tracer::DeviceOptions& options) {
    return tracer::choose_device(devices, options).index;
  };
  EXPECT_EQ(chosen({}), 2);
  EXPECT_EQ(chosen({.selector = "cpu"}), 3);
  EXPECT_EQ(chosen({.selector = "3"}), 3);
  EXPECT_EQ(chosen({.selector = "lavapipe"}), 0);
  devices.erase(devices.begin() + 2);
  EXPECT_EQ(chosen({}), 3);
  EXPECT_EQ(chosen({.traversal = tracer::Traversal::compute}), 0);
}

}  // namespace
}  // namespace burin::test
