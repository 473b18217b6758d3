#include "server/selftest/speed.hpp"

#include "base/stopwatch.hpp"
#include "renderer/tracer/tracer.hpp"
#include "server/sculpt/stroke.hpp"

namespace burin::selftest {
namespace {

/// The paper's.
constexpr int picture_side = 2048;
constexpr int region_side = 256;
/// Each measure is repeated for about this long.
constexpr double measure_ms = 700;
constexpr int most_rounds = 25;

/// The median of what `round` returns.
template <typename Round>
double median_of_rounds(const Round& round) {
  std::vector<double> values;
  for (const Stopwatch age;
       values.size() < 3 || (age.milliseconds() < measure_ms && values.size() < most_rounds);)
    values.push_back(round(static_cast<int>(values.size())));
  std::ranges::sort(values);
  return values[values.size() / 2];
}

double rays_per_second(tracer::Tracer& tracer, tracer::Film& film, tracer::View view) {
  tracer.warm_up(view.pass, false);
  const auto trace = [&](int sample) {
    return tracer.trace(film, view, {0, 0, view.width, view.height}, sample, 1);
  };
  // A slow device gets a smaller picture of the same view.
  view.width = view.height = region_side;
  while (view.width < picture_side && trace(0).device_ms < measure_ms / 16)
    view.width = view.height = 2 * view.width;
  return median_of_rounds([&](int round) {
    const tracer::TraceStats stats = trace(round);
    return 1000 * static_cast<double>(stats.rays) / stats.device_ms;
  });
}

}  // namespace

Speed measure_speed(const std::shared_ptr<tracer::Engine>& engine, const scene::Scene& scene) {
  sculpt::Project project(sculpt::make_document(scene));
  tracer::Tracer tracer(engine, project.prepared());
  const auto film = tracer.create_film(picture_side, picture_side);
  const tracer::View view{.camera = scene.camera,
                          .width = picture_side,
                          .height = picture_side,
                          .bounces = scene.render.bounces};
  tracer::View depth = view;
  depth.pass = tracer::Pass::depth;
  const double camera_rays = rays_per_second(tracer, *film, depth);
  const double path_rays = rays_per_second(tracer, *film, view);

  constexpr int corner = (picture_side - region_side) / 2;
  const double edit_ms = median_of_rounds([&](int round) {
    const Stopwatch stopwatch;
    sculpt::Stroke stroke({.radius = region_side / 2.0, .invert = round % 2 == 1},
                          project.document());
    stroke.add_point(glm::dvec2(picture_side / 2.0), 1);
    stroke.advance(project, {scene.camera, picture_side, picture_side});
    tracer.update(project.take_changes());
    tracer.collect(*tracer.start_readback(*film, view,
                                          {.region = {corner, corner, region_side, region_side}}));
    return stopwatch.milliseconds();
  });
  return {camera_rays, path_rays, edit_ms};
}

}  // namespace burin::selftest
