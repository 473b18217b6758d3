#include "renderer/geometry/pick.hpp"

#include <glm/glm.hpp>
#include <glm/gtx/component_wise.hpp>

namespace burin::geometry {
namespace {

using namespace layout;
using glm::abs;
using glm::clamp;
using glm::inversesqrt;
using glm::max;
using glm::min;
using glm::sqrt;

// GLSL builds structs with parentheses, which not every C++20 compiler takes yet.
#define Ray(...) (Ray{__VA_ARGS__})
#define Crossing(...) (Crossing{__VA_ARGS__})
#define WallLevels(...) (WallLevels{__VA_ARGS__})
#define Span(...) (Span{__VA_ARGS__})
#define Hit(...) (Hit{__VA_ARGS__})

/// The GLSL intersector's functions as members, reading the host's maps.
struct Intersector {
  static constexpr bool HAS_CUTOUTS = true;  // NOLINT(readability-identifier-naming): GLSL's name.
  const Stage& stage;

  float height_at(const Prism& prism, vec2 texel) const {
    if (!(abs(texel.x) + abs(texel.y) < 1e9F)) return 0;  // A degenerate sample; keep it in range.
    const scene::Displacement& displacement = stage.displacement(object_of(prism));
    return displacement.height(displacement.map.sample(texel));
  }

  bool is_solid(const Prism& prism, vec2 texel) const {
    if ((prism.tag & PRISM_CUTOUT) == 0 || !(abs(texel.x) + abs(texel.y) < 1e9F)) return true;
    const scene::ColorImage& image = *stage.scene().objects[object_of(prism)].material.color_map;
    const vec2 uv =
        glm::fract((texel + 0.5F) / vec2(prism.map.size & 0xFFFFU, prism.map.size >> 16U));
    const ivec2 at = vec2(uv.x, 1 - uv.y) * vec2(image.width, image.height);
    return image.at(scene::wrap(at.x, image.width), scene::wrap(at.y, image.height)).a >= 128;
  }

#include "shaders/intersect.glsl"
};

}  // namespace

std::optional<Pick> pick(const Stage& stage, glm::dvec3 origin, glm::dvec3 direction) {
  Intersector intersector{stage};
  const auto ray =
      intersector.make_ray(stage.to_stage(origin), direction, stage.scene().render.step, 1);
  if (!std::isfinite(glm::compAdd(ray.origin + ray.direction))) return std::nullopt;

  const vec3 inverse =
      1.0F / glm::mix(ray.direction, vec3(1e-15F), glm::lessThan(abs(ray.direction), vec3(1e-15F)));
  Intersector::Crossing nearest{vec4(0), 1e30F, NO_PRISM};
  stage.bvh().walk(
      [&](const Box& box) {
        const vec3 low = (box.low - ray.origin) * inverse;
        const vec3 high = (box.high - ray.origin) * inverse;
        return max(glm::compMax(min(low, high)), 0.0F) <=
               min(glm::compMin(max(low, high)), nearest.t);
      },
      [&](std::uint32_t index) {
        nearest = intersector.intersect_prism(ray, stage.prisms()[index], index, nearest);
      });
  if (nearest.prism == NO_PRISM) return std::nullopt;

  const Prism& prism = stage.prisms()[nearest.prism];
  const Hit hit = intersector.refine_crossing(ray, prism, nearest);
  const float third = kind_of(prism) == PRISM_SEAM ? 0 : hit.where.y;
  const auto& normals = stage.shading()[nearest.prism].normals;
  const vec3 normal =
      (1 - hit.where.x - third) * normals[0] + hit.where.x * normals[1] + third * normals[2];
  const double distance = hit.t * stage.world_per_stage();
  return Pick{.object = object_of(prism),
              .distance = distance,
              .position = origin + distance * direction,
              .normal = normal == vec3(0) ? -direction : glm::normalize(glm::dvec3(normal))};
}

}  // namespace burin::geometry
