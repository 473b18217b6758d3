#include "server/selftest/checks.hpp"

#include <glm/gtx/component_wise.hpp>

#include "renderer/tracer/tracer.hpp"
#include "server/selftest/scenes.hpp"

namespace burin::selftest {
namespace {

using tracer::Pass;

constexpr Rect whole_picture{0, 0, 128, 128};
constexpr int check_samples = 16;

/// A scene's picture on a film.
struct Traced {
  Traced(const std::shared_ptr<tracer::Engine>& engine, const geometry::PreparedScene& prepared,
         Pass pass)
      : tracer(engine, prepared),
        view{prepared.scene().camera, whole_picture.width, whole_picture.height, pass,
             prepared.scene().render.bounces},
        samples(pass == Pass::beauty ? check_samples : 1),
        film(tracer.create_film(view.width, view.height)) {
    tracer.trace(*film, view, whole_picture, 0, samples);
  }

  scene::FloatImage linear() { return tracer.read(*film, view, {whole_picture, samples}); }
  scene::ColorImage denoised() {
    return tracer.post_process(*film, view, {whole_picture, samples, true});
  }

  tracer::Tracer tracer;
  tracer::View view;
  int samples;
  std::shared_ptr<tracer::Film> film;
};

template <typename Value>
double mean_over_pixels(const Value& value) {
  double sum = 0;
  for (std::size_t i = 0; i < whole_picture.area(); ++i) sum += value(i);
  return sum / static_cast<double>(whole_picture.area());
}

/// The largest difference in the mean of any 16 by 16 block, as a share of white.
double worst_block(const scene::ColorImage& a, const scene::ColorImage& b) {
  constexpr int side = 16;
  scene::Image<glm::dvec3> sums(a.width / side, a.height / side, glm::dvec3(0));
  for (int y = 0; y < a.height; ++y) {
    for (int x = 0; x < a.width; ++x)
      sums.at(x / side, y / side) += glm::dvec3(a.at(x, y)) - glm::dvec3(b.at(x, y));
  }
  double worst = 0;
  for (const glm::dvec3& sum : sums.pixels) worst = std::max(worst, glm::compMax(glm::abs(sum)));
  return worst / (255 * side * side);
}

}  // namespace

Checker::Checker()
    : plateau_(plateau(), geometry::Method::exact),
      furnace_(furnace(), geometry::Method::exact),
      still_life_(still_life(), geometry::Method::exact) {
  const auto cpu = tracer::open_engine({.selector = tracer::cpu_name});
  cpu_depth_ = Traced(cpu, still_life_, Pass::depth).linear();
  cpu_picture_ = Traced(cpu, still_life_, Pass::beauty).denoised();
}

std::vector<Check> Checker::check(const std::shared_ptr<tracer::Engine>& engine) const {
  const scene::FloatImage level = Traced(engine, plateau_, Pass::depth).linear();
  const scene::FloatImage white = Traced(engine, furnace_, Pass::beauty).linear();
  std::vector<Check> checks{
      {"depth of a level surface", mean_over_pixels([&](std::size_t i) {
         return std::abs(level.pixels[i].r / plateau_depth - 1);
       }),
       1e-4},
      {"radiance in a white furnace",
       std::abs(mean_over_pixels([&](std::size_t i) { return white.pixels[i].g; }) - 1), 0.01}};
  if (engine->device().kind == tracer::DeviceKind::cpu) return checks;

  const scene::FloatImage depth = Traced(engine, still_life_, Pass::depth).linear();
  checks.push_back({"depth against the CPU", mean_over_pixels([&](std::size_t i) {
                      return std::abs(depth.pixels[i].r - cpu_depth_.pixels[i].r) <= 2e-3 ? 0 : 1;
                    }),
                    0.005});
  checks.push_back({"picture against the CPU",
                    worst_block(Traced(engine, still_life_, Pass::beauty).denoised(), cpu_picture_),
                    0.02});
  return checks;
}

}  // namespace burin::selftest
