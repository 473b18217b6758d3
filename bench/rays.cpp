// Probes of the tracer.
#include <future>
#include <glm/glm.hpp>
#include <list>
#include <random>

#include "base/stopwatch.hpp"
#include "bench/probes.hpp"
#include "renderer/tracer/cpu/workers.hpp"
#include "renderer/tracer/tracer.hpp"
#include "server/sculpt/stroke.hpp"
#include "tests/support/reference.hpp"

namespace burin::bench {
namespace {

constexpr Rect whole{0, 0, side, side};
constexpr Rect middle{side / 4, side / 4, side / 2, side / 2};
constexpr int rounds = 15;

/// Two triangles for each texel.
int cuts_at_texel_detail(const scene::Object& object) {
  return support::cuts_for(object, 2 * covered_texels(object));
}

template <typename Work>
double milliseconds_of(const Work& work) {
  const Stopwatch stopwatch;
  work();
  return stopwatch.milliseconds();
}

scene::FloatImage trace_pass(tracer::Tracer& tracer, const scene::Camera& camera,
                             tracer::Pass pass) {
  const tracer::View view{.camera = camera, .width = side, .height = side, .pass = pass};
  const auto film = tracer.create_film(side, side);
  tracer.trace(*film, view, whole, 0, 1);
  return tracer.read(*film, view, {.region = whole});
}

/// Rays that leave the points that the camera sees. Both tracers get the same directions, and each
/// starts on its own surface, as the tessellation is not quite the true one.
struct SecondaryRays {
  std::vector<tracer::cpu::RayQuery> ours;
  std::vector<support::WorldRay> theirs;
};

/// Towards the first light, or else diffusely. They come tile by tile, as in a renderer.
SecondaryRays leaving_rays(const geometry::PreparedScene& prepared,
                           const support::DepthImage& their_depth, bool to_light) {
  const scene::Scene& scene = prepared.scene();
  tracer::Tracer tracer(tracer::DeviceOptions{}, prepared);
  const scene::FloatImage depth = trace_pass(tracer, scene.camera, tracer::Pass::depth);
  const scene::FloatImage normals = trace_pass(tracer, scene.camera, tracer::Pass::normal);
  const scene::Projection projection(scene.camera, side, side);
  const double clearance = 2e-4 * prepared.world_per_render();
  std::mt19937 random(1);
  std::normal_distribution<double> gauss;
  SecondaryRays rays;
  for (int i = 0; i < side * side; ++i) {
    constexpr int tile = 32;
    const int x = i / (tile * tile) % (side / tile) * tile + i % tile;
    const int y = i / (tile * side) * tile + i / tile % tile;
    const glm::dvec3 view = projection.direction({x + 0.5, y + 0.5});
    const glm::dvec3 outward = normals.at(x, y);
    const glm::dvec3 normal = glm::faceforward(outward, view, outward);
    const glm::dvec3 on_sphere =
        glm::normalize(glm::dvec3{gauss(random), gauss(random), gauss(random)});
    const glm::dvec3 direction =
        glm::normalize(to_light ? -scene.lights.at(0).direction : normal + on_sphere);
    if (depth.at(x, y).r == 0 || their_depth.at(x, y) == 0 || glm::dot(direction, normal) <= 0)
      continue;
    const auto start = [&](double distance) {
      return projection.origin + (distance - clearance) * view;
    };
    rays.ours.push_back(
        {prepared.to_render(start(depth.at(x, y).r)), layout::FAR_AWAY, direction, 1});
    rays.theirs.push_back({start(their_depth.at(x, y)), direction});
  }
  return rays;
}

/// Only the CPU back end takes rays one by one.
nlohmann::json time_secondary(const geometry::PreparedScene& prepared,
                              const support::Reference& reference, const SecondaryRays& rays,
                              bool any_hit) {
  tracer::cpu::Workers workers({});
  const tracer::cpu::HostScene scene(prepared, workers.node_width());
  nlohmann::json result{{"rays", rays.ours.size()}};
  for (int round = 0; round < rounds; ++round) {
    std::vector<tracer::cpu::RayQuery> queries = rays.ours;
    std::vector<layout::Hit> hits;
    result["burin_ms"].push_back(
        milliseconds_of([&] { hits = workers.intersect(scene, queries, any_hit); }));
    result["burin_misses"] = std::ranges::count(hits, layout::NO_PRISM, &layout::Hit::prism);
    for (const bool packets : {false, true}) {
      std::vector<float> distances;
      result[packets ? "packets_ms" : "single_ms"].push_back(
          milliseconds_of([&] { distances = reference.cast(rays.theirs, any_hit, packets); }));
      result["embree_misses"] = std::ranges::count(distances, 0);
    }
  }
  return result;
}

using TracerSetup = std::pair<const geometry::PreparedScene&, tracer::DeviceOptions>;

/// Traces one more sample of a region with each call.
class SampleTimer {
 public:
  SampleTimer(const TracerSetup& contender, const Rect& region,
              tracer::Pass pass = tracer::Pass::beauty)
      : tracer_(contender.second, contender.first),
        film_(tracer_.create_film(side, side)),
        view_{.camera = contender.first.scene().camera,
              .width = side,
              .height = side,
              .pass = pass,
              .bounces = contender.first.scene().render.bounces},
        region_(region) {
    tracer_.warm_up(tracer::Pass::beauty, false);
    next_ms();
  }

  double next_ms() { return tracer_.trace(*film_, view_, region_, samples_++, 1).device_ms; }

 private:
  tracer::Tracer tracer_;
  std::shared_ptr<tracer::Film> film_;
  tracer::View view_;
  Rect region_;
  int samples_ = 0;
};

/// For each, the times of one sample of the region.
nlohmann::json time_in_turns(const std::vector<TracerSetup>& contenders, const Rect& region,
                             tracer::Pass pass = tracer::Pass::beauty) {
  std::list<SampleTimer> timers;
  for (const TracerSetup& contender : contenders) timers.emplace_back(contender, region, pass);
  nlohmann::json times;
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; SampleTimer & timer : timers) times[i++].push_back(timer.next_ms());
  }
  return times;
}

}  // namespace

double covered_texels(const scene::Object& object) {
  if (!object.displacement) return 0;
  double area = 0;
  const auto& vertices = object.mesh->vertices;
  for (const glm::uvec3& triangle : object.mesh->triangles) {
    const glm::vec2 a = vertices[triangle.y].uv - vertices[triangle.x].uv;
    const glm::vec2 b = vertices[triangle.z].uv - vertices[triangle.x].uv;
    area += std::abs(a.x * b.y - a.y * b.x) / 2;
  }
  return area * object.displacement->map.width() * object.displacement->map.height();
}

nlohmann::json time_rays(const scene::Scene& scene) {
  const support::Reference reference(scene, cuts_at_texel_detail);
  const support::DepthImage truth = reference.depth(scene.camera, side, side);
  double range = 0;
  for (const scene::Object& object : scene.objects)
    range = std::max(range, support::height_range(object));
  const auto share_wrong = [&](const geometry::PreparedScene& prepared) {
    tracer::Tracer tracer(tracer::DeviceOptions{}, prepared);
    return support::share_differing(trace_pass(tracer, scene.camera, tracer::Pass::depth), truth,
                                    0.02 * range);
  };
  const geometry::PreparedScene prepared(scene, geometry::Method::exact);
  nlohmann::json result{{"triangles", reference.triangle_count()},
                        {"wrong", share_wrong(prepared)},
                        {"wrong_by_paper", share_wrong({scene, geometry::Method::paper})}};

  tracer::Tracer tracer(tracer::DeviceOptions{}, prepared);
  const auto film = tracer.create_film(side, side);
  const tracer::View view{
      .camera = scene.camera, .width = side, .height = side, .pass = tracer::Pass::depth};
  tracer.trace(*film, view, whole, 0, 1);
  nlohmann::json& camera = result["camera"] = {{"rays", whole.area()}};
  for (int round = 0; round < rounds; ++round) {
    camera["burin_ms"].push_back(tracer.trace(*film, view, whole, 0, 1).device_ms);
    for (const bool packets : {false, true}) {
      camera[packets ? "packets_ms" : "single_ms"].push_back(
          milliseconds_of([&] { reference.depth(scene.camera, side, side, packets); }));
    }
  }
  result["bounce"] =
      time_secondary(prepared, reference, leaving_rays(prepared, truth, false), false);
  result["shadow"] = time_secondary(prepared, reference, leaving_rays(prepared, truth, true), true);
  return result;
}

nlohmann::json run_embree(const scene::Scene& scene, bool as_grids) {
  if (as_grids) return {{"triangles", support::trace_as_grids(scene, side, cuts_at_texel_detail)}};
  const support::Reference reference(scene, cuts_at_texel_detail);
  reference.depth(scene.camera, side, side);
  return {{"triangles", reference.triangle_count()}};
}

nlohmann::json time_regions(const std::vector<scene::Scene>& scenes, bool only_depth) {
  std::list<geometry::PreparedScene> prepared_scenes;
  std::vector<TracerSetup> contenders;
  contenders.reserve(scenes.size());
  for (const scene::Scene& scene : scenes)
    contenders.emplace_back(prepared_scenes.emplace_back(scene, geometry::Method::exact),
                            tracer::DeviceOptions{});
  return only_depth ? time_in_turns(contenders, whole, tracer::Pass::depth)
                    : time_in_turns(contenders, middle);
}

nlohmann::json time_threads(const scene::Scene& scene) {
  const geometry::PreparedScene prepared(scene, geometry::Method::exact);
  const auto timer_with = [&](int threads) {
    return SampleTimer({prepared, {.selector = tracer::cpu_name, .threads = threads}}, whole);
  };
  SampleTimer one = timer_with(1);
  SampleTimer two = timer_with(2);
  SampleTimer other = timer_with(1);
  nlohmann::json times;
  for (int round = 0; round < 4 * rounds; ++round) {
    times["one"].push_back(one.next_ms());
    times["two"].push_back(two.next_ms());
    // Two tracers that never wait for each other show what the machine's two cores can give.
    auto beside = std::async(std::launch::async, [&] { return other.next_ms(); });
    const double rate = 1 / one.next_ms();
    times["apart"].push_back(1 / (rate + 1 / beside.get()));
  }
  return times;
}

nlohmann::json time_instruction_sets(const scene::Scene& scene) {
  const geometry::PreparedScene prepared(scene, geometry::Method::exact);
  std::vector<TracerSetup> contenders;
  for (const tracer::cpu::InstructionSet& set : tracer::cpu::instruction_sets())
    contenders.push_back({prepared, {.selector = tracer::cpu_name, .instruction_set = set.name}});
  const nlohmann::json times = time_in_turns(contenders, middle);
  nlohmann::json result;
  for (std::size_t i = 0; i < contenders.size(); ++i)
    result[contenders[i].second.instruction_set] = times[i];
  return result;
}

nlohmann::json time_large_dabs(const scene::Scene& scene) {
  sculpt::Project project(sculpt::make_document(scene));
  nlohmann::json result;
  for (int round = 0; round < 15; ++round) {
    sculpt::Stroke stroke({.radius = side / 2.0, .invert = round % 2 == 1}, project.document());
    stroke.add_point({side / 2, side / 2}, 1);
    const Stopwatch stopwatch;
    stroke.advance(project, {scene.camera, side, side});
    result["tiles"] = project.take_changes().tiles.size();
    result["ms"].push_back(stopwatch.milliseconds());
  }
  return result;
}

nlohmann::json time_edit(const scene::Scene& scene) {
  sculpt::Project project(sculpt::make_document(scene));
  tracer::Tracer tracer(tracer::DeviceOptions{}, project.prepared());
  tracer.warm_up(tracer::Pass::beauty, false);
  const auto film = tracer.create_film(side, side);
  const tracer::View view{
      .camera = scene.camera, .width = side, .height = side, .bounces = scene.render.bounces};
  nlohmann::json times;
  for (int round = 0; round < 36; ++round) {
    const Stopwatch stopwatch;
    sculpt::Stroke stroke({.invert = round / 9 % 2 == 1}, project.document());
    stroke.add_point({side / 2 + 8 * (round % 9 - 4), side / 2}, 1);
    stroke.advance(project, {scene.camera, side, side});
    const geometry::Changes changes = project.take_changes();
    if (changes.tiles.empty()) throw Error("there is nothing to sculpt in the middle of the view");
    tracer.update(changes);
    tracer.trace(*film, view, middle, 0, 1);
    tracer.post_process(*film, view, {.region = middle});
    times.push_back(stopwatch.milliseconds());
  }
  return times;
}

}  // namespace burin::bench
