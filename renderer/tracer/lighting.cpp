#include "renderer/tracer/lighting.hpp"

#include <algorithm>
#include <array>
#include <glm/glm.hpp>
#include <glm/gtx/component_wise.hpp>
#include <numbers>
#include <numeric>

#include "base/limits.hpp"
#include "renderer/tracer/features.hpp"

namespace burin::tracer {
namespace {

using std::numbers::pi;

static_assert(limits::scene_lights == layout::MAX_LIGHTS);

/// The finest grid on which the environment is sampled.
constexpr glm::ivec2 most_cells{512, 256};
/// A sky with a smaller share of its light above its mean is left to scattered rays.
constexpr double least_contrast = 0.25;
/// A sun is never a true point, so that it needs no code of its own. In degrees.
constexpr double least_sun_angle = 0.02;

double mean_of(glm::dvec3 color) {
  return glm::compAdd(color) / 3;
}

layout::Light convert(const scene::Light& light, const geometry::PreparedScene& prepared) {
  const double unit = prepared.world_per_render();
  const glm::dvec3 direction = glm::normalize(light.direction);
  layout::Light result{.position = prepared.to_render(light.position), .direction = direction};
  double radiance = light.intensity;
  if (light.type == scene::LightType::sun) {
    const double radius = glm::radians(std::max(light.angle, least_sun_angle)) / 2;
    result.type = layout::LIGHT_SUN;
    result.extent = static_cast<float>(1 - std::cos(radius));
    radiance /= pi * std::sin(radius) * std::sin(radius);
  } else if (light.type == scene::LightType::point) {
    result.type = layout::LIGHT_POINT;
    result.extent = static_cast<float>(light.radius / unit);
    radiance /= unit * unit;
  } else {
    // Its width is level, as a camera's would be.
    const scene::Projection facing({.position = glm::dvec3(0), .target = direction}, 1, 1);
    const glm::dvec2 size = light.size / unit;
    result.type = layout::LIGHT_AREA;
    result.extent = static_cast<float>(size.x * size.y);
    result.side_u = glm::vec4(facing.right * size.x, 0);
    result.side_v = glm::vec4(facing.up * size.y, 0);
  }
  result.radiance = glm::vec4(glm::dvec3(light.color) * radiance, 0);
  return result;
}

/// The most irradiance that the light could bring to the subject.
double irradiance_of(const layout::Light& light) {
  const double radiance = mean_of(light.radiance);
  if (light.type == layout::LIGHT_SUN) return radiance * pi * light.extent * (2 - light.extent);
  const double distance2 = std::max(1.0F, glm::dot(light.position, light.position));
  if (light.type == layout::LIGHT_POINT) return radiance / distance2;
  return radiance * std::min(pi, light.extent / distance2);
}

/// The mean of the map over each cell and half a texel around it, which bilinear filtering reaches.
scene::Image<glm::dvec3> cell_means(const scene::FloatImage& map, std::size_t cell_limit) {
  glm::ivec2 size = glm::min(glm::ivec2(map.width, map.height), most_cells);
  while (std::cmp_greater(size.x * size.y, std::max<std::size_t>(cell_limit, 1)))
    size = (size + 1) / 2;
  scene::Image<glm::dvec3> cells(size.x, size.y);
  for (int row = 0; row < cells.height; ++row) {
    const int top = row * map.height / cells.height;
    const int bottom = divide_up((row + 1) * map.height, cells.height);
    for (int column = 0; column < cells.width; ++column) {
      const int left = column * map.width / cells.width;
      const int right = divide_up((column + 1) * map.width, cells.width);
      const auto share = [](int at, int begin, int end) {
        return at < begin || at >= end ? 0.25 : 1;
      };
      glm::dvec3 sum(0);
      for (int y = top - 1; y <= bottom; ++y) {
        for (int x = left - 1; x <= right; ++x) {
          sum += share(x, left, right) * share(y, top, bottom) *
                 glm::dvec3(map.at(scene::wrap(x, map.width), std::clamp(y, 0, map.height - 1)));
        }
      }
      cells.at(column, row) = sum / ((right - left + 0.5) * (bottom - top + 0.5));
    }
  }
  return cells;
}

/// Vose's alias method.
std::vector<layout::EnvironmentCell> alias_table(std::vector<double> weights) {
  const double total = std::reduce(weights.begin(), weights.end());
  std::vector<layout::EnvironmentCell> cells(weights.size());
  std::vector<std::uint32_t> small;
  std::vector<std::uint32_t> large;
  for (std::uint32_t i = 0; i < cells.size(); ++i) {
    const auto probability = static_cast<float>(weights[i] / total);
    cells[i] = {1, i, probability, probability};
    weights[i] *= static_cast<double>(cells.size()) / total;
    (weights[i] < 1 ? small : large).push_back(i);
  }
  while (!small.empty() && !large.empty()) {
    const std::uint32_t poor = small.back();
    const std::uint32_t rich = large.back();
    small.pop_back();
    cells[poor] = {static_cast<float>(weights[poor]), rich, cells[poor].probability,
                   cells[rich].probability};
    weights[rich] -= 1 - weights[poor];
    if (weights[rich] < 1) {
      large.pop_back();
      small.push_back(rich);
    }
  }
  return cells;
}

/// The terms of ambient_light() in lights.glsl, each times the factor that projects radiance on it
/// and convolves with the cosine (Ramamoorthi and Hanrahan 2001).
std::array<double, 9> ambient_basis(glm::dvec3 d) {
  constexpr double linear = 1 / (2 * pi);
  constexpr double square = 15 / (16 * pi);
  return {1 / (4 * pi),
          linear * d.x,
          linear * d.y,
          linear * d.z,
          square * d.x * d.y,
          square * d.y * d.z,
          square * d.z * d.x,
          square / 4 * (d.x * d.x - d.z * d.z),
          square / 12 * (3 * d.y * d.y - 1)};
}

void prepare_environment_map(const scene::Environment& environment, std::size_t cell_limit,
                             Lighting& lighting) {
  const scene::Image<glm::dvec3> means = cell_means(*environment.image(), cell_limit);
  std::vector<double> weights;
  std::vector<double> solid_angles;
  std::array<glm::dvec3, 9> ambient{};
  for (int row = 0; row < means.height; ++row) {
    const double down = pi * (row + 0.5) / means.height;
    const double solid_angle =
        2 * pi / means.width *
        (std::cos(pi * row / means.height) - std::cos(pi * (row + 1) / means.height));
    for (int column = 0; column < means.width; ++column) {
      const glm::dvec3 light = means.at(column, row) * glm::dvec3(environment.tint()) * solid_angle;
      const double around =
          2 * pi * ((column + 0.5) / means.width - 0.5 - lighting.constants.environment_turn);
      const auto basis = ambient_basis(
          {std::sin(down) * std::sin(around), std::cos(down), -std::sin(down) * std::cos(around)});
      for (std::size_t i = 0; i < ambient.size(); ++i) ambient[i] += basis[i] * light;
      weights.push_back(mean_of(light));
      solid_angles.push_back(solid_angle);
    }
  }
  std::ranges::transform(ambient, lighting.constants.ambient,
                         [](glm::dvec3 term) { return glm::vec4(term, 0); });

  // Scattered rays find the even part of the light well enough, so shadow rays go to what stands
  // out from it (Karlik et al. 2019).
  for (std::size_t i = 0; i < weights.size(); ++i) {
    weights[i] = std::max(weights[i] - mean_of(ambient[0]) * solid_angles[i], 0.0);
  }
  if (std::reduce(weights.begin(), weights.end()) > least_contrast * 4 * pi * mean_of(ambient[0])) {
    lighting.constants.environment_cells = {means.width, means.height};
    lighting.cells = alias_table(std::move(weights));
  }
}

/// Around the base triangles and not the relief, so that no stroke changes them.
void bound_glass(const geometry::PreparedScene& prepared, layout::SceneConstants& constants) {
  const auto for_each_corner = [&](const auto& visit) {
    for (const layout::Prism& prism : prepared.prisms()) {
      if (prepared.material_of(prism).transmission == 0 ||
          geometry::kind_of(prism) == layout::PRISM_SEAM)
        continue;
      for (int i = 0; i < 3; ++i) visit(geometry::object_of(prism), prism.corners[i]);
    }
  };
  std::vector<geometry::Box> boxes(prepared.scene().objects.size());
  for_each_corner([&](int object, glm::vec3 corner) { boxes[object].add(corner); });
  std::vector<glm::vec4> spheres(boxes.size());
  for_each_corner([&](int object, glm::vec3 corner) {
    const glm::vec3 centre = boxes[object].centre();
    spheres[object] = {centre, std::max(spheres[object].w, glm::distance(corner, centre))};
  });
  std::ranges::partial_sort_copy(spheres, constants.glass_bounds,
                                 [](glm::vec4 a, glm::vec4 b) { return a.w > b.w; });
}

}  // namespace

Lighting prepare_lighting(const geometry::PreparedScene& prepared, std::size_t cell_limit) {
  const scene::Scene& scene = prepared.scene();
  Lighting lighting{.constants = {}, .cells = {layout::EnvironmentCell{}}};
  layout::SceneConstants& constants = lighting.constants;
  constants.environment_color = scene.environment.tint();
  constants.environment_turn = static_cast<float>(glm::fract(scene.environment.rotation / 360));
  // A plain colour gets no cells: scattered rays alone sample it best.
  constants.ambient[0] = glm::vec4(scene.environment.tint(), 0);
  if (scene.environment.image()) prepare_environment_map(scene.environment, cell_limit, lighting);

  double level = mean_of(constants.ambient[0]);
  for (const scene::Light& light : scene.lights) {
    const layout::Light converted = convert(light, prepared);
    level += irradiance_of(converted) / pi;
    constants.lights[constants.light_count++] = converted;
  }
  for (const scene::Object& object : scene.objects) {
    // A glowing object is found by scattered rays alone, and the clamp must let all of it through.
    for (int slot = 0; slot < object.slot_count(); ++slot)
      level = std::max<double>(level, glm::compMax(object.material_at(slot).emission) / 8);
  }
  constants.light_level = static_cast<float>(std::max(level, 1e-12));
  if (features_of(scene).glass) bound_glass(prepared, constants);
  return lighting;
}

}  // namespace burin::tracer
