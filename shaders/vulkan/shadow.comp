#version 460
#extension GL_GOOGLE_include_directive : require
#ifdef HARDWARE_TRAVERSAL
#extension GL_EXT_ray_query : require
#endif
// Adds the light of every shadow ray that nothing blocks.

#include "shaders/layout.h"
#include "scene.glsl"
#include "wave.glsl"
#include "trace.glsl"

void main() {
  uint index = gl_GlobalInvocationID.x;
  if (index >= counters[2u * wave.segment + 1u].count) return;
  ShadowRay shadow = shadow_rays[index];
  Ray ray = make_ray(shadow.origin, shadow.direction, wave.step_texels, step_jitter(path_sampler(shadow.id), wave.segment));
  if (find_crossing(ray, shadow.reach, true).prism == NO_PRISM) {
    vec4 radiance = shadow_rays[index].radiance;
    results[shadow.id].radiance.rgb += radiance.rgb;
    if (radiance.w > 0.0) results[shadow.id].direct.rgb += radiance.rgb;
  }
}
