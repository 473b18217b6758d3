#include "renderer/geometry/pick.hpp"

#include <glm/glm.hpp>
#include <glm/gtx/component_wise.hpp>

#include "base/limits.hpp"
#include "renderer/geometry/footprint.hpp"
#include "shaders/shared/dialect.hpp"

namespace burin::geometry {
namespace {

using namespace layout;
using glm::abs;
using glm::clamp;
using glm::cos;
using glm::floor;
using glm::inversesqrt;
using glm::mat4;
using glm::max;
using glm::min;
using glm::mix;
using glm::pow;
using glm::sin;
using glm::sqrt;

// The scalar side of the shared files' dialect.
using Bool = bool;

template <typename Value>
Value select(bool condition, const Value& chosen, const Value& other) {
  return condition ? chosen : other;
}

bool any_lane(bool condition) {
  return condition;
}

float copy_sign(float size, float sign) {
  return std::copysign(size, sign);
}

/// The GLSL intersector's functions as members, reading the host's maps.
struct Intersector {
  static constexpr bool HAS_CUTOUTS = true;  // NOLINT(readability-identifier-naming): GLSL's name.
  const PreparedScene& prepared;
  Cuts cuts;

  float height_at(const Prism& prism, vec2 texel) const {
    if (!(abs(texel.x) + abs(texel.y) < 1e9F)) return 0;  // A degenerate sample; keep it in range.
    const scene::Displacement& displacement = prepared.displacement(object_of(prism));
    return displacement.height(displacement.map.sample(texel));
  }

  mat4 height_block(const Prism& prism, vec2 corner) const {
    mat4 rows;
    for (int i = 0; i < 16; ++i)
      rows[i / 4][i % 4] = height_at(prism, corner + vec2(i % 4 - 1, i / 4 - 1));
    return rows;
  }

  const Prism& load_prism(uint index) const { return prepared.prisms()[index]; }
  const PrismShading& load_shading(uint index) const { return prepared.shading()[index]; }

  bool is_solid(const Prism& prism, uint index, vec3 b) {
    if ((prism.tag & PRISM_CUTOUT) == 0 || !(glm::compAdd(abs(b)) < 10)) return true;
    const auto& cut = prepared.scene().objects[object_of(prism)].overlays[scene::overlay::cut];
    if (cuts == Cuts::open && cut && cut->sample(texel_at(prism, b)) > 0.5F) return false;
    const scene::Material& material = prepared.material_of(prism);
    const vec2 uv(dot(b, vec3(load_shading(index).u)), dot(b, vec3(load_shading(index).v)));
    return !material.cutout ||
           sample_color(*material.color_map, uv / vec2(material.udims)).a >= 0.5F;
  }

// clang-format off
#include "shaders/shared/vectors.glsl"
#include "shaders/shared/scan.glsl"
#include "shaders/intersect.glsl"
#include "shaders/shared/surface.glsl"
  // clang-format on
};

}  // namespace

std::optional<Pick> pick(const PreparedScene& prepared, glm::dvec3 origin, glm::dvec3 direction,
                         Cuts cuts) {
  Intersector intersector{prepared, cuts};
  const auto ray =
      intersector.make_ray(prepared.to_render(origin), direction, prepared.scene().render.step, 1);
  if (!std::isfinite(glm::compAdd(ray.origin + ray.direction))) return std::nullopt;

  const vec3 inverse =
      1.0F / glm::mix(ray.direction, vec3(1e-15F), glm::lessThan(abs(ray.direction), vec3(1e-15F)));
  Intersector::Crossing nearest{vec4(0), 1e30F, NO_PRISM};
  prepared.bvh().walk(
      [&](const Box& box) {
        const vec3 low = (box.low - ray.origin) * inverse;
        const vec3 high = (box.high - ray.origin) * inverse;
        return max(glm::compMax(min(low, high)), 0.0F) <=
               min(glm::compMin(max(low, high)), nearest.t);
      },
      [&](std::uint32_t index) {
        nearest = intersector.intersect_prism(ray, prepared.prisms()[index], index, nearest);
      });
  if (nearest.prism == NO_PRISM) return std::nullopt;

  const Prism& prism = prepared.prisms()[nearest.prism];
  const Hit hit = intersector.refine_crossing(ray, prism, nearest);
  const Intersector::SurfacePoint point = intersector.surface_at(hit);
  const scene::Material& material = prepared.material_of(prism);

  // As the path tracer bends it, by the shading normal on the side that the ray comes from.
  const bool from_outside = dot(ray.direction, point.true_normal) < 0;
  const float side = from_outside ? 1 : -1;
  vec3 facing = side * point.shading_normal;
  facing = normalize(facing - max(0.02F + dot(ray.direction, facing), 0.0F) * ray.direction);
  const vec3 refracted =
      refract(ray.direction, facing, from_outside ? 1 / material.ior : material.ior);
  const vec3 onward = refracted == vec3(0) ? reflect(ray.direction, facing) : refracted;

  const double distance = hit.t * prepared.world_per_render();
  return Pick{
      .object = object_of(prism),
      .distance = distance,
      .position = origin + distance * direction,
      .normal = point.base_normal,
      .texel_size = texel_size(prism),
      .is_glass = material.transmission * (1 - material.metallic) >= 0.5F,
      .onward_origin = prepared.to_world(
          point.position + (dot(onward, point.true_normal) < 0 ? -1.0F : 1.0F) * point.clearance),
      .onward_direction = glm::normalize(glm::dvec3(onward)),
      .slot = prepared.slot_of(prism),
      .material_uv = point.uv,
      .map_uv = (point.texel + 0.5F) / vec2(prism.map.size & 0xFFFFU, prism.map.size >> 16U)};
}

std::optional<Pick> follow_through_glass(const PreparedScene& prepared, Pick from) {
  for (int surfaces = 0; from.is_glass; ++surfaces) {
    std::optional<Pick> next = pick(prepared, from.onward_origin, from.onward_direction);
    if (!next || surfaces == limits::picked_glass_surfaces) return std::nullopt;
    next->distance += from.distance;
    from = *next;
  }
  return from;
}

}  // namespace burin::geometry
