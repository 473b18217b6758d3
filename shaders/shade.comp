#version 460
#extension GL_GOOGLE_include_directive : require
// One vertex of every path in the queue: gathers emitted light, queues a shadow ray, and scatters.

#include "layout.h"
#include "scene.glsl"
#include "sampler.glsl"
#include "wave.glsl"
#include "film.glsl"
#include "intersect.glsl"
#include "surface.glsl"
#include "bsdf.glsl"
#include "lights.glsl"

/// The share of the environment that a preview assumes a surface to see.
const float PREVIEW_OPENNESS = 0.85;
const vec4 CLAY = vec4(0.42, 0.36, 0.31, 0.5);  // Colour and roughness.
const vec3 MASK_TINT = vec3(0.16, 0.2, 0.3);
const vec3 MASK_GLOW = vec3(0.02, 0.06, 0.16);  // So that a mask shows on black paint too.

/// A hit, with its normals turned to the side that the path came from.
struct Vertex {
  SurfacePoint point;
  Bsdf bsdf;
  mat3 frame;
  bool from_outside;
};

/// The light sample chosen so far, out of one for each light.
struct Reservoir {
  LightSample light;
  vec3 value;
  float total;
  float u;
};

bool is_preview() { return (wave.flags & TRACE_PREVIEW) != 0u; }

vec3 without_fireflies(vec3 radiance, bool is_indirect) {
  float largest = max3(radiance);
  return is_indirect && largest > wave.clamp_radiance ? radiance * (wave.clamp_radiance / largest) : radiance;
}

Material textured_material(SurfacePoint point) {
  Material material = load_material(point.material);
  vec2 uv = point.uv * material.uv_scale;
  vec4 paint = overlay_at(material.paint_map, point.texel);
  material.color_roughness.rgb *= color_at(material.color_map, uv).rgb;
  material.color_roughness.rgb = min(material.color_roughness.rgb * (1.0 - paint.a) + paint.rgb, 1.0);
  if (HAS_SCALAR_MAPS) {
    material.color_roughness.w *= color_at(material.roughness_map, uv).r;
    material.emission_metallic.w *= color_at(material.metallic_map, uv).r;
  }
  if ((wave.flags & TRACE_CLAY) != 0u) {
    material.color_roughness = CLAY;
    material.emission_metallic = vec4(0.0);
    material.absorption_specular.w = 0.4;
    material.transmission = 0.0;
  }
  return material;
}

/// A normal in the camera's frame, as the radiance that develops to a normal map's colours.
vec3 normal_as_radiance(vec3 normal) {
  return pow(clamp(0.5 + 0.5 * (normal * mat3(wave.right, wave.up, -wave.forward)), 1e-6, 1.0), vec3(2.2));
}

Vertex make_vertex(SurfacePoint point, Material material, vec3 wo) {
  bool from_outside = dot(wo, point.true_normal) > 0.0;
  if (!from_outside) {
    point.true_normal = -point.true_normal;
    point.shading_normal = -point.shading_normal;
    point.base_normal = -point.base_normal;
    point.clearance = -point.clearance;
    point.facet_lift = 0.0;
  }
  // Near a silhouette the shading normal may face away; bend it until the viewer sees it.
  float shortfall = max(0.02 - dot(wo, point.shading_normal), 0.0);
  point.shading_normal = normalize_or(point.shading_normal + shortfall * wo, wo);
  mat3 frame = frame_around(point.shading_normal);
  return Vertex(point, make_bsdf(material, wo * frame, from_outside), frame, from_outside);
}

/// Weighted reservoir sampling, by the light that the sample would bring if nothing blocked it.
void consider(inout Reservoir reservoir, Vertex vertex, LightSample light) {
  Scattering scattering = evaluate_bsdf(vertex.bsdf, light.direction * vertex.frame);
  // A preview scatters no ray that could find the light.
  vec3 value = scattering.value * light.weight * (is_preview() ? 1.0 : mis_weight(light.pdf, scattering.pdf));
  float weight = sum3(value);
  if (!(weight > 0.0)) return;
  reservoir.total += weight;
  float chance = weight / reservoir.total;
  if (reservoir.u < chance) {
    reservoir = Reservoir(light, value / weight, reservoir.total, reservoir.u / chance);
  } else {
    reservoir.u = (reservoir.u - chance) / (1.0 - chance);
  }
}

/// A shadow ray starts above the facets and texels that shading smooths over, or they would cast
/// steps along the terminator (Hanika 2021). Only grazing light from a compact source needs it.
vec3 shadow_origin(SurfacePoint point, LightSample light) {
  if (dot(light.direction, point.shading_normal) < 0.0) return point.position - point.clearance;
  float grazing = 1.0 - smoothstep(0.2, 0.6, dot(light.direction, point.base_normal));
  float lift = (point.facet_lift * grazing + point.texel_lift) * smoothstep(0.5, 2.0, light.pdf);
  return point.position + point.clearance + lift * point.base_normal;
}

void queue_shadow_ray(Path path, Vertex vertex, Sampler random, float choice) {
  vec2 u = sample_square(random, dimension(DIMENSION_LIGHT));
  Reservoir reservoir = Reservoir(LightSample(vec3(0.0), 0.0, vec3(0.0), 0.0), vec3(0.0), 0.0, choice);
  if (scene.environment_cells.x > 0 && !is_preview()) {
    vec2 in_cell = vec2(sample_plain(random, dimension(DIMENSION_IN_CELL)),
                        sample_plain(random, dimension(DIMENSION_IN_CELL + 1u)));
    consider(reservoir, vertex, sample_environment(u, in_cell));
  }
  if (scene.light_count > 0u) {
    uint i = 0u;
    do {
      consider(reservoir, vertex, sample_light(scene.lights[i], vertex.point.position, is_preview() ? vec2(0.5, 0.0) : u));
    } while (++i < scene.light_count);
  }
  if (reservoir.total > 0.0) {
    vec3 radiance = without_fireflies(path.throughput * reservoir.value * reservoir.total, wave.segment > 0u);
    shadow_rays[enqueue(2u * wave.segment + 1u)] =
        ShadowRay(shadow_origin(vertex.point, reservoir.light), path.id, reservoir.light.direction,
                  0.999 * reservoir.light.reach, vec4(radiance, 0.0));
  }
}

uint next_state(uint state, Vertex vertex, BsdfSample scattered) {
  state &= ~STATE_FOLDED;
  if (scattered.refracts) {
    state &= ~STATE_MEDIUM_MASK;
    if (vertex.from_outside) state |= (vertex.point.material + 1u) << STATE_MEDIUM_SHIFT;
  }
  if (scattered.is_glass && (state & STATE_GLASS_MASK) < (FREE_GLASS_EVENTS << STATE_GLASS_SHIFT)) {
    return state + (1u << STATE_GLASS_SHIFT);
  }
  return (state & STATE_BOUNCE_MASK) < wave.bounces ? state + 1u : state | STATE_LAST;
}

void queue_next_segment(Path path, Vertex vertex, Sampler random, float choice) {
  BsdfSample scattered = sample_bsdf(vertex.bsdf, sample_square(random, dimension(DIMENSION_SCATTER)), choice);
  if (is_preview() && !scattered.is_glass) return;
  Scattering scattering = evaluate_bsdf(vertex.bsdf, scattered.wi);
  path.state = next_state(path.state, vertex, scattered);
  path.direction = vertex.frame * scattered.wi;
  path.pdf = is_preview() ? 0.0 : scattering.pdf;
  float side = scattered.refracts ? -1.0 : 1.0;
  path.origin = vertex.point.position + side * vertex.point.clearance;

  // A direction on the wrong side of the surface is folded back, which keeps its energy. Only the
  // opaque lobes drop those below the shading normal's horizon; their albedo allows for that.
  bool below_horizon = side * scattered.wi.z <= 0.0;
  if (below_horizon && !scattered.is_glass) return;
  path.throughput *= below_horizon ? vec3(vertex.bsdf.glass / vertex.bsdf.chances.z) : scattering.value / scattering.pdf;
  float height = dot(path.direction, vertex.point.true_normal);
  if (side * height < 0.0) path.direction -= 2.0 * height * vertex.point.true_normal;
  if (below_horizon || side * height < 0.0) {
    path.state |= STATE_FOLDED;
    path.pdf = 0.0;
  }
  path.direction = normalize(path.direction);

  // Russian roulette, from the second vertex on.
  float survival = wave.segment == 0u ? 1.0 : min(max3(path.throughput), 1.0);
  if (max3(path.throughput) > 0.0 && sample_plain(random, dimension(DIMENSION_ROULETTE)) < survival) {
    path.throughput /= survival;
    paths[path_slot(wave.segment + 1u, enqueue(2u * wave.segment + 2u))] = path;
  }
}

/// Light from the environment and from lights that the ray met on its way. The camera sees only
/// the environment.
vec3 light_found(Path path, Hit hit) {
  bool escapes = hit.prism == NO_PRISM;
  bool hides_background = wave.segment == 0u && (wave.flags & TRACE_TRANSPARENT) != 0u;
  vec3 radiance = escapes && !hides_background ? find_environment(path.direction, path.pdf) : vec3(0.0);
  if (wave.segment > 0u && scene.light_count > 0u && (path.state & STATE_FOLDED) == 0u && !is_preview()) {
    uint i = 0u;
    do {
      radiance += find_light(scene.lights[i], path, hit.t, escapes);
    } while (++i < scene.light_count);
  }
  return radiance;
}

/// What a preview takes the environment to add. A glossy coat mirrors it, which is what shows the
/// form of a dark or metal surface.
vec3 unshadowed_sky(Vertex vertex, vec3 direction) {
  vec3 mirrored = reflect(direction, vertex.point.shading_normal);
  vec3 sharp = min(find_environment(mirrored, 0.0), 4.0 * scene.light_level);
  vec3 reflected = mix(sharp, ambient_light(mirrored), smoothstep(0.0, 0.45, vertex.bsdf.alpha));
  return PREVIEW_OPENNESS * (vertex.bsdf.diffuse * ambient_light(vertex.point.shading_normal) +
                             vertex.bsdf.specular * reflected);
}

void main() {
  uint index = gl_GlobalInvocationID.x;
  if (index >= counters[2u * wave.segment].count) return;
  Path path = paths[path_slot(wave.segment, index)];
  Hit hit = hits[index];

  // Beer's law for the stretch inside glass.
  uint medium = (path.state & STATE_MEDIUM_MASK) >> STATE_MEDIUM_SHIFT;
  if (HAS_GLASS && medium != 0u && hit.prism != NO_PRISM) {
    path.throughput *= exp(-load_material(medium - 1u).absorption_specular.rgb * hit.t);
  }

  bool shows_normals = (wave.flags & TRACE_NORMALS) != 0u;
  vec3 radiance = shows_normals ? vec3(0.02) : light_found(path, hit);
  uvec4 guides = uvec4(0u);
  if (hit.prism != NO_PRISM) {
    SurfacePoint point = surface_at(hit);
    Material material = textured_material(point);
    radiance += material.emission_metallic.rgb;
    if (wave.segment == 0u && (wave.flags & TRACE_MASKS) != 0u) {
      float masked = overlay_at(material.marks_map, point.texel).r;
      path.throughput *= mix(vec3(1.0), MASK_TINT, masked);
      radiance += masked * scene.light_level * MASK_GLOW;
    }
    if (shows_normals) {
      radiance = normal_as_radiance(faceforward(point.shading_normal, path.direction, point.true_normal));
    } else if ((path.state & STATE_LAST) == 0u) {
      Vertex vertex = make_vertex(point, material, -path.direction);
      Sampler random = path_sampler(path.id);
      vec2 choice = sample_square(random, dimension(DIMENSION_CHOICE));
      queue_shadow_ray(path, vertex, random, choice.x);
      queue_next_segment(path, vertex, random, is_preview() ? 0.999 : choice.y);

      vec3 normal = vertex.point.shading_normal;
      vec3 albedo = vertex.bsdf.diffuse + vertex.bsdf.specular + vertex.bsdf.glass;
      albedo *= path.throughput;
      if (is_preview()) radiance += unshadowed_sky(vertex, path.direction);
      guides = uvec4(packHalf2x16(albedo.rg), packHalf2x16(vec2(albedo.b, 0.0)), packHalf2x16(normal.xy),
                     packHalf2x16(vec2(normal.z, min(hit.t, LARGEST_HALF))));
    }
  }

  radiance = without_fireflies(path.throughput * radiance, wave.segment > 1u || (path.state & STATE_FOLDED) != 0u);
  if (wave.segment == 0u) {
    bool covered = hit.prism != NO_PRISM || (wave.flags & TRACE_TRANSPARENT) == 0u;
    results[path.id] = PathResult(vec4(radiance, covered ? 1.0 : 0.0), guides);
  } else if (max3(radiance) > 0.0) {
    results[path.id].radiance.rgb += radiance;
  }
}
