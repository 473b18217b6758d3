// The CPU back end's own traversal and march, with each instruction set that the machine has.
#include <glm/glm.hpp>
#include <random>

#include "base/machine.hpp"
#include "renderer/geometry/pick.hpp"
#include "renderer/tracer/cpu/workers.hpp"
#include "tests/harness.hpp"

namespace burin::test {
namespace {

using tracer::cpu::RayQuery;

class Cpu : public testing::TestWithParam<tracer::cpu::InstructionSet> {
 protected:
  static tracer::DeviceOptions options(int threads = 0) {
    return {.selector = tracer::cpu_name, .threads = threads, .instruction_set = GetParam().name};
  }

  static std::vector<layout::Hit> cast(const geometry::PreparedScene& prepared,
                                       std::vector<RayQuery> rays, bool any_hit = false) {
    tracer::cpu::Workers workers(options());
    return workers.intersect({prepared, workers.node_width()}, rays, any_hit);
  }

  /// From all over the prepared scene, inside objects and prisms too, towards its middle part.
  static std::vector<RayQuery> random_rays(int count) {
    std::mt19937 random(1);
    std::uniform_real_distribution<float> coordinate(-1, 1);
    const auto point = [&] {
      return glm::vec3{coordinate(random), coordinate(random), coordinate(random)};
    };
    std::vector<RayQuery> rays(count);
    for (RayQuery& ray : rays) {
      const glm::vec3 origin = point();
      ray = {origin, layout::FAR_AWAY, glm::normalize(0.7F * point() - origin), 1};
    }
    return rays;
  }
};

TEST_P(Cpu, FindsWhatTheScalarIntersectorFinds) {
  const std::vector<RayQuery> rays = random_rays(6000);
  for (const auto& [name, scene] : hard_surfaces()) {
    const geometry::PreparedScene prepared(scene, geometry::Method::exact);
    const std::vector<layout::Hit> hits = cast(prepared, rays);
    const std::vector<layout::Hit> blockers = cast(prepared, rays, true);
    int found = 0;
    int apart = 0;
    for (std::size_t i = 0; i < rays.size(); ++i) {
      const bool is_hit = hits[i].prism != layout::NO_PRISM;
      const auto pick =
          geometry::pick(prepared, prepared.to_world(rays[i].origin), rays[i].direction);
      const double distance = pick ? pick->distance / prepared.world_per_render() : 0;
      found += is_hit ? 1 : 0;
      apart += std::abs((is_hit ? hits[i].t : 0) - distance) <= 2e-4 ? 0 : 1;
      ASSERT_EQ(blockers[i].prism != layout::NO_PRISM, is_hit) << name << ", ray " << i;
    }
    fmt::print("{}: {} of {} hits are apart\n", name, apart, found);
    EXPECT_GT(found, 1000) << name;
    // The two place their samples differently, so a feature thinner than a step may part them.
    EXPECT_LE(apart, found / 500) << name;
  }
}

TEST_P(Cpu, ARaysHitDoesNotDependOnTheOtherRays) {
  const geometry::PreparedScene prepared(coiled_tube(), geometry::Method::exact);
  std::vector<RayQuery> rays = random_rays(5001);
  const std::vector<layout::Hit> forward = cast(prepared, rays);
  std::ranges::reverse(rays);
  rays.resize(3333);
  const std::vector<layout::Hit> backward = cast(prepared, rays);
  for (std::size_t i = 0; i < backward.size(); ++i) {
    ASSERT_EQ(backward[i].t, forward[5000 - i].t) << i;
    ASSERT_EQ(backward[i].prism, forward[5000 - i].prism) << i;
  }
}

TEST_P(Cpu, ThePictureDoesNotDependOnTheThreadsOrTheRegion) {
  const scene::Scene scene = coiled_tube();
  const geometry::PreparedScene prepared(scene, geometry::Method::exact);
  tracer::StillRequest request = request_for(scene, tracer::Pass::beauty, 150, 2);
  request.denoise = true;
  const scene::FloatImage alone = tracer::render_still(options(1), prepared, request).linear;
  EXPECT_EQ(largest_difference(tracer::render_still(options(), prepared, request).linear, alone),
            0);
  request.region = {61, 43, 35, 51};
  EXPECT_EQ(largest_difference(tracer::render_still(options(), prepared, request).linear,
                               alone.cropped(request.region)),
            0);
}

TEST_P(Cpu, BadRaysMissAndLeaveTheirNeighboursAlone) {
  const geometry::PreparedScene prepared(hard_surfaces().at("ball"), geometry::Method::exact);
  const std::vector<RayQuery> good = random_rays(3000);
  const std::vector<layout::Hit> expected = cast(prepared, good);
  std::vector<RayQuery> rays = good;
  const std::array<float, 3> bad{NAN, INFINITY, -INFINITY};
  for (int i = 0; i < 3000; i += 3) {
    const int kind = i / 3;
    if (kind % 7 == 6) {
      rays[i].reach = std::array{NAN, 0.0F, -1.0F}[kind % 3];
    } else {
      (kind % 7 < 3 ? rays[i].origin : rays[i].direction)[kind % 7 % 3] = bad[kind % 3];
    }
    // These are of no use either, and may give anything.
    rays[i + 1].direction *= std::array{0.0F, 1e-30F, 1e25F, 1.0F}[kind % 4];
    rays[i + 1].jitter = bad[kind % 3];
  }
  const std::vector<layout::Hit> hits = cast(prepared, rays);
  for (int i = 0; i < 3000; i += 3) {
    ASSERT_EQ(hits[i].prism, layout::NO_PRISM) << i;
    ASSERT_EQ(hits[i + 2].t, expected[i + 2].t) << i;
  }
}

// A read outside a map shows under tests/sanitize.
TEST_P(Cpu, DegeneratePrismsAndWildUvsGiveAFinitePicture) {
  std::mt19937 random(1);
  for (const int map_side : {1, 3, 65}) {
    scene::Mesh mesh = examples::cube_sphere(4);
    for (std::size_t i = 0; i + 1 < mesh.vertices.size(); i += 5) {
      scene::Vertex& vertex = mesh.vertices[i];
      const scene::Vertex& other = mesh.vertices[i + 1];
      const std::array<scene::Vertex, 5> spoilt{
          scene::Vertex{.position = other.position + 1e-7F, .uv = vertex.uv},
          {.position = -vertex.position, .uv = vertex.uv},
          {.position = vertex.position, .uv = other.uv},
          {.position = vertex.position, .uv = {19, -13}},
          {.position = vertex.position, .uv = {-1e-9F, 1}}};
      vertex = spoilt[random() % spoilt.size()];
    }
    scene::Scene scene = scene_of(mesh, std::nullopt);
    examples::paint_maps(scene.objects[0], {map_side, map_side}, 3, [](glm::vec2 uv) {
      return examples::Texel{.height = glm::fract(7.3F * uv.x + 3.1F * uv.y), .alpha = 0.4F + uv.x};
    });
    scene.objects[0].material.cutout = true;
    const tracer::StillRequest request = request_for(scene, tracer::Pass::beauty, 24, 1);
    const glm::dvec4 mean =
        mean_of(tracer::render_still(options(), {scene, geometry::Method::exact}, request).linear);
    EXPECT_THAT(mean.g, testing::AllOf(testing::Gt(0), testing::Lt(10))) << map_side;
  }
}

INSTANTIATE_TEST_SUITE_P(With, Cpu, testing::ValuesIn(tracer::cpu::instruction_sets()),
                         [](const auto& set) { return set.param.name; });

TEST(Cores, TheTightestQuotaOfAnyCgroupCounts) {
  const auto cores_with = [](const std::map<std::string, std::string>& files) {
    const TemporaryFolder root;
    for (const auto& [name, text] : files) {
      std::filesystem::create_directories(std::filesystem::path(root / name).parent_path());
      root.write(name, text);
    }
    return cgroup_cores(root / "");
  };
  EXPECT_EQ(cores_with({}), std::nullopt);
  EXPECT_EQ(cores_with({{"proc/self/cgroup", "0::/\n"}, {"sys/fs/cgroup/cpu.max", "max 100000\n"}}),
            std::nullopt);
  EXPECT_EQ(cores_with({{"proc/self/cgroup", "0::/farm/job\n"},
                        {"sys/fs/cgroup/farm/cpu.max", "250000 100000\n"},
                        {"sys/fs/cgroup/farm/job/cpu.max", "800000 100000\n"}}),
            3);
  EXPECT_EQ(cores_with({{"proc/self/cgroup", "5:cpuset:/a\n4:cpu,cpuacct:/job\n"},
                        {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n"},
                        {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n"},
                        {"sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us", "50000\n"},
                        {"sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_period_us", "100000\n"}}),
            1);
}

}  // namespace
}  // namespace burin::test
