// Probes of the tracer.
#include "base/stopwatch.hpp"
#include "bench/probes.hpp"
#include "renderer/tracer/tracer.hpp"
#include "server/sculpt/stroke.hpp"
#include "tests/support/reference.hpp"

namespace burin::bench {
namespace {

constexpr Rect whole{0, 0, side, side};

support::Reference at_texel_detail(const scene::Scene& scene) {
  return {scene, [](const scene::Object& object) {
            return support::cuts_for(object, 2 * covered_texels(object));
          }};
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

nlohmann::json time_rays(const scene::Scene& scene, double triangles) {
  const support::Reference reference =
      triangles > 0 ? support::Reference(scene, triangles) : at_texel_detail(scene);
  const support::DepthImage truth = reference.depth(scene.camera, side, side);
  double range = 0;
  for (const scene::Object& object : scene.objects)
    range = std::max(range, support::height_range(object));
  const tracer::View view{
      .camera = scene.camera, .width = side, .height = side, .pass = tracer::Pass::depth};
  nlohmann::json result{{"triangles", reference.triangle_count()}};

  for (const auto method : {geometry::Method::paper, geometry::Method::exact}) {
    const geometry::Stage stage(scene, method);
    tracer::Tracer tracer(gpu::DeviceOptions{}, stage);
    const auto film = tracer.create_film(side, side);
    tracer.trace(*film, view, whole, 0, 1);
    nlohmann::json& entry = result[method == geometry::Method::paper ? "paper" : "exact"];
    entry["wrong"] =
        support::share_differing(tracer.read(*film, view, {.region = whole}), truth, 0.02 * range);
    for (int round = 0; round < 15; ++round) {
      entry["burin_ms"].push_back(tracer.trace(*film, view, whole, 0, 1).device_ms);
      for (const bool packets : {false, true}) {
        const Stopwatch stopwatch;
        reference.depth(scene.camera, side, side, packets);
        entry[packets ? "packets_ms" : "embree_ms"].push_back(stopwatch.milliseconds());
      }
    }
  }
  return result;
}

nlohmann::json run_embree(const scene::Scene& scene) {
  const support::Reference reference = at_texel_detail(scene);
  reference.depth(scene.camera, side, side);
  return {{"triangles", reference.triangle_count()}};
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
  tracer::Tracer tracer(gpu::DeviceOptions{}, project.stage());
  tracer.warm_up(tracer::Pass::beauty, false);
  const auto film = tracer.create_film(side, side);
  const tracer::View view{
      .camera = scene.camera, .width = side, .height = side, .bounces = scene.render.bounces};
  const Rect region = whole.grown(-side / 4);
  nlohmann::json times;
  for (int round = 0; round < 9; ++round) {
    const Stopwatch stopwatch;
    sculpt::Stroke stroke({}, project.document());
    stroke.add_point({side / 2 + 8 * (round - 4), side / 2}, 1);
    stroke.advance(project, {scene.camera, side, side});
    const geometry::Changes changes = project.take_changes();
    if (changes.tiles.empty()) throw Error("there is nothing to sculpt in the middle of the view");
    tracer.update(changes);
    tracer.trace(*film, view, region, 0, 1);
    tracer.develop(*film, view, {.region = region});
    times.push_back(stopwatch.milliseconds());
  }
  return times;
}

}  // namespace burin::bench
