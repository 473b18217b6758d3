#version 460
#extension GL_GOOGLE_include_directive : require
// One vertex of every path in the queue: gathers emitted light, queues a shadow ray, and scatters.

#include "shaders/layout.h"
#include "scene.glsl"
#include "wave.glsl"

layout(binding = BIND_ALBEDO_TABLE) uniform sampler2D albedo_table;
layout(binding = BIND_ENVIRONMENT) uniform sampler2D environment_map;
layout(binding = BIND_ENVIRONMENT_CELLS) uniform usamplerBuffer environment_cells;

vec2 albedo_table_at(vec2 uv) { return textureLod(albedo_table, uv, 0.0).xy; }
vec3 environment_at(vec2 uv) { return textureLod(environment_map, uv, 0.0).rgb; }

EnvironmentCell load_environment_cell(int index) {
  uvec4 words = texelFetch(environment_cells, index);
  return EnvironmentCell(uintBitsToFloat(words.x), words.y, uintBitsToFloat(words.z), uintBitsToFloat(words.w));
}

void queue_shadow_ray(bool is_wanted, ShadowRay ray) {
  if (is_wanted) shadow_rays[enqueue(2u * wave.segment + 1u)] = ray;
}

void queue_path(bool is_wanted, Path path) {
  if (is_wanted) paths[path_slot(wave.segment + 1u, enqueue(2u * wave.segment + 2u))] = path;
}

#include "shaders/shared/scan.glsl"
#include "shaders/shared/surface.glsl"
#include "shaders/shared/material.glsl"
#include "shaders/shared/bsdf.glsl"
#include "shaders/shared/lights.glsl"
#include "shaders/shared/caustics.glsl"
#include "shaders/shared/headlight.glsl"
#include "shaders/shared/shade.glsl"

void main() {
  uint index = gl_GlobalInvocationID.x;
  if (index >= counters[2u * wave.segment].count) return;
  Path path = paths[path_slot(wave.segment, index)];
  Hit hit = hits[index];

  vec3 found = light_found(path, hit.t, hit.prism == NO_PRISM);
  PathSample result;
  if (hit.prism != NO_PRISM) {
    result = shade_hit(path, hit, path_sampler(path.id), found);
  } else {
    result = shade_miss(path, found);
  }

  if (wave.segment == 0u) {
    store_result(path.id, result);
  } else if (max3(result.radiance.rgb) > 0.0) {
    results[path.id].radiance.rgb += result.radiance.rgb;
    if (HAS_GLASS && max3(result.direct.rgb) > 0.0) results[path.id].direct.rgb += result.direct.rgb;
  }
}
