// The program itself.

#include "renderer/formats/file.hpp"
#include "renderer/formats/maps.hpp"
#include "tests/harness.hpp"
#include "tests/support/client.hpp"
#include "tests/support/process.hpp"

namespace burin::test {
namespace {

using Words = std::vector<std::string>;

class Command : public testing::Test {
 protected:
  static Outcome run(Words arguments, Words settings = {}) {
    arguments.insert(arguments.begin(), burin_program());
    return Process(std::move(arguments), std::move(settings)).wait();
  }
  static std::string failure(const Words& arguments, const Words& settings = {}) {
    const Outcome outcome = run(arguments, settings);
    return fmt::format("{}: {}", outcome.status, outcome.err);
  }
  static auto fails_with(int status, const std::string& cause) {
    return testing::AllOf(testing::StartsWith(fmt::format("{}: ", status)), HasSubstr(cause));
  }

  TemporaryFolder folder;
  Words no_driver{"VK_ICD_FILENAMES=" + folder / "none.json",
                  "VK_DRIVER_FILES=" + folder / "none.json"};
  std::string mesh = folder.write("floor.obj", to_obj(examples::plane(1)));
  std::string scene = folder.write("floor.json", R"({
      "camera": {"position": [0, 4, 0], "target": [0, 0, 0], "up": [0, 0, -1], "fov": 60},
      "objects": [{"mesh": "floor.obj", "displacement": {"resolution": 8}}],
      "environment": {"color": [3, 2, 1]}, "render": {"width": 33, "height": 21, "samples": 2}})");
};

TEST_F(Command, RendersDepthWithItsStats) {
  ASSERT_EQ(run({"render", scene, "-o", folder / "d.exr", "--pass", "depth", "--samples", "3",
                 "--stats", folder / "s.json"})
                .status,
            0);
  const formats::Raster depth = formats::read_image(folder / "d.exr");
  EXPECT_NEAR(depth.get(16, 10, 0), 4, 1e-4);
  EXPECT_EQ(depth.get(0, 0, 0), 0);
  const nlohmann::json stats = nlohmann::json::parse(formats::read_file(folder / "s.json", 10000));
  EXPECT_EQ(stats["rays"], 3 * 33 * 21);
  for (const char* key : {"device", "traversal", "load_ms", "trace_ms"})
    EXPECT_TRUE(stats.contains(key)) << key;
}

TEST_F(Command, WritesEachFormat) {
  for (const char* name : {"a.exr", "a.png", "a.JPG"}) {
    ASSERT_EQ(run({"render", scene, "-o", folder / name, "--size", "40x16", "--denoise"}).status,
              0);
    EXPECT_EQ(formats::read_image(folder / name).width(), 40);
  }
  EXPECT_NEAR(formats::read_image(folder / "a.exr").get(0, 0, 0), 3, 1e-5);
  ASSERT_EQ(
      run({"render", mesh, "-o", folder / "a.png", "--size", "16x16", "--transparent"}).status, 0);
  EXPECT_EQ(formats::read_image(folder / "a.png").get(0, 0, 3), 0);
}

TEST_F(Command, WrongUsageIsStatusTwo) {
  EXPECT_THAT(failure({}), fails_with(2, "render"));
  EXPECT_THAT(failure({"render", scene}), fails_with(2, "--output"));
  EXPECT_THAT(failure({"render", scene, "-o", "a.gif"}), fails_with(2, ".exr"));
  EXPECT_THAT(failure({"render", scene, "-o", "a.png", "--size", "16x16x"}),
              fails_with(2, "--size"));
  EXPECT_THAT(failure({"render", scene, "-o", "a.png", "--pass", "z"}),
              fails_with(2, "beauty|depth|normal|uv"));
}

TEST_F(Command, FailuresAreStatusOneAndNameTheCause) {
  const std::string out = folder / "a.png";
  EXPECT_THAT(failure({"render", folder / "gone.json", "-o", out}),
              fails_with(1, "gone.json: cannot read: No such file"));
  EXPECT_THAT(failure({"render", scene, "-o", folder / "no/a.png"}),
              fails_with(1, "there is no folder"));
  EXPECT_THAT(failure({"render", scene, "-o", out, "--stats", mesh}),
              fails_with(1, "the scene reads this file"));
  EXPECT_THAT(failure({"render", scene, "-o", out, "--device", "abacus"}), fails_with(1, "abacus"));
  EXPECT_THAT(failure({"render", scene, "-o", out, "--device", "cpu", "--traversal", "compute"}),
              fails_with(1, "needs a Vulkan device"));
  EXPECT_THAT(failure({"render", scene, "-o", out, "--device", "cpu"}, {"BURIN_ISA=mmx"}),
              fails_with(1, "BURIN_ISA is \"mmx\"; use one of avx512, avx2, sse4"));
  for (Words words : {Words{"render", scene, "-o", out}, Words{"serve", scene, "--port", "0"}}) {
    words.insert(words.end(), {"--traversal", "compute"});
    EXPECT_THAT(failure(words, no_driver), fails_with(1, "mesa-vulkan-drivers"));
  }
  EXPECT_FALSE(std::filesystem::exists(out));
}

TEST_F(Command, ListsDevicesWithTheCpuLast) {
  const std::vector<tracer::DeviceInfo> devices = tracer::list_devices();
  EXPECT_THAT(run({"devices"}).out, testing::ContainsRegex(fmt::format(
                                        "{}.*\n{}  cpu\n[^\n]*\n   traversals: native\nDefault",
                                        devices.at(0).uuid, devices.size() - 1)));
}

TEST_F(Command, TheSelftestChecksAndTimesEveryDeviceAndWritesAReport) {
  const Outcome outcome = run({"selftest", "-o", folder / "report.json"});
  EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("the paper, on an RTX 4090"));
  const auto report = nlohmann::json::parse(formats::read_file(folder / "report.json", 100'000));
  EXPECT_EQ(report["passed"], true);
  ASSERT_EQ(report["devices"].size(), tracer::list_devices().size());
  for (const nlohmann::json& device : report["devices"]) {
    EXPECT_EQ(device["runs"].at(0)["checks"].size(), device["name"] == "cpu" ? 2U : 4U);
    EXPECT_GT(device["runs"].at(0)["speed"]["path_rays_per_second"], 0);
  }
  EXPECT_THAT(failure({"selftest", "--device", "none", "-o", folder / "report.json"}),
              fails_with(1, "no device matches"));
}

TEST_F(Command, NeedsNoVulkanDriver) {
  EXPECT_THAT(run({"devices"}, no_driver).out, testing::StartsWith("0  cpu\n"));
  EXPECT_THAT(run({"devices"}, no_driver).out, HasSubstr("mesa-vulkan-drivers"));
  ASSERT_EQ(
      run({"render", scene, "-o", folder / "a.exr", "--threads", "1", "--stats", folder / "s.json"},
          no_driver)
          .status,
      0);
  const nlohmann::json stats = nlohmann::json::parse(formats::read_file(folder / "s.json", 10000));
  EXPECT_EQ(stats["device"], "cpu");
  EXPECT_EQ(stats["traversal"], "native");

  Process server(
      {burin_program(), "serve", scene, "--port", "0", "--token", "t", "--data", folder / "data"},
      no_driver);
  const std::string line = server.wait_for_line();
  Client client(std::stoi(line.substr(line.rfind(':') + 1)), "/ws?token=t");
  EXPECT_EQ(client.hello(32, 32)["traversal"], "native");
  EXPECT_EQ(client.frame_for(0, true).header.samples, 2);
}

TEST_F(Command, ServePrintsItsUrlAndNamesATakenPort) {
  Process server({burin_program(), "serve", scene, "--port", "0", "--data", folder / "data"},
                 {"BURIN_TOKEN=a+b"});
  const std::string line = server.wait_for_line();
  ASSERT_THAT(line, testing::ContainsRegex(R"(http://127\.0\.0\.1:[0-9]+/\?token=a%2Bb$)"));
  const int port = std::stoi(line.substr(line.rfind(':') + 1));
  EXPECT_THAT(http_get(port, "/api/v1/projects?token=a%2Bb").body, HasSubstr(R"("id":"floor")"));
  EXPECT_THAT(failure({"serve", scene, "--port", std::to_string(port)}),
              fails_with(1, fmt::format("port {} on 127.0.0.1 is already in use", port)));
  const Outcome outcome = server.stop();
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.out, line + "\n");
  EXPECT_THAT(outcome.err, HasSubstr("tracing on"));
}

}  // namespace
}  // namespace burin::test
