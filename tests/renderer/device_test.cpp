// Choosing among what a machine and a Vulkan device offer.
#include "renderer/tracer/vulkan/device.hpp"

#include "renderer/tracer/lighting.hpp"
#include "tests/harness.hpp"

namespace burin::test {
namespace {

TEST(Devices, AQueueWithoutGraphicsComesFirstIfItCanBeTimed) {
  using tracer::vulkan::choose_queue_family;
  const VkQueueFamilyProperties general{VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT, 1, 64};
  const VkQueueFamilyProperties copying{VK_QUEUE_TRANSFER_BIT, 1, 64};
  const VkQueueFamilyProperties compute{VK_QUEUE_COMPUTE_BIT, 1, 64};
  const VkQueueFamilyProperties untimed{VK_QUEUE_COMPUTE_BIT, 1, 0};
  EXPECT_EQ(choose_queue_family(std::array{general, copying, compute}), 2U);
  EXPECT_EQ(choose_queue_family(std::array{copying, general, untimed}), 1U);
  EXPECT_EQ(choose_queue_family(std::array{copying}), std::nullopt);
}

TEST(Devices, AGpuThatIsPresentButNotOfferedIsAWarning) {
  using tracer::DeviceKind;
  const TemporaryFolder pci;
  const auto plug_in = [&](const std::string& slot, const char* vendor, const char* kind) {
    std::filesystem::create_directory(pci / slot);
    pci.write(slot + "/vendor", vendor);
    pci.write(slot + "/class", kind);
  };
  const auto warning = [&](const tracer::DeviceInfo& device) {
    return tracer::unused_gpu_warning({device}, pci / "");
  };
  plug_in("network", "0x8086\n", "0x020000\n");
  plug_in("console", "0x1a03\n", "0x030000\n");
  EXPECT_EQ(warning({.kind = DeviceKind::software}), "");
  EXPECT_THAT(warning({.name = "Old", .kind = DeviceKind::discrete, .lacks = "Vulkan 1.2"}),
              HasSubstr("Old lacks Vulkan 1.2"));
  plug_in("gpu", "0x10de\n", "0x030200\n");
  EXPECT_THAT(warning({.kind = DeviceKind::software}), HasSubstr("install nvidia-vulkan-icd"));
  EXPECT_EQ(warning({.kind = DeviceKind::discrete}), "");
  EXPECT_EQ(tracer::unused_gpu_warning({}, pci / "missing"), "");
}

TEST(Devices, TheSkysTableShrinksToALimitAndStillSumsToOne) {
  scene::Scene scene = square_from_above(16);
  scene.environment = {.color = glm::vec3(1), .preset = scene::Sky::sunset};
  const geometry::PreparedScene prepared(scene, geometry::Method::exact);
  ASSERT_GT(tracer::prepare_lighting(prepared).cells.size(), 65536U);
  const tracer::Lighting small = tracer::prepare_lighting(prepared, 65536);
  EXPECT_EQ(small.cells.size(), 256U * 128U);
  double sum = 0;
  for (const layout::EnvironmentCell& cell : small.cells) sum += cell.probability;
  EXPECT_NEAR(sum, 1, 1e-4);
}

}  // namespace
}  // namespace burin::test
