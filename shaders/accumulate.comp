#version 460
#extension GL_GOOGLE_include_directive : require
// Ends a wave: adds its paths to the film, in the order of their samples.

#include "layout.h"
#include "scene.glsl"
#include "sampler.glsl"
#include "wave.glsl"
#include "film.glsl"

void main() {
  ivec2 pixel = block_pixel(int(gl_WorkGroupID.x), gl_LocalInvocationID.x);
  if (!is_in_region(pixel)) return;
  vec4 sum = vec4(0.0);
  vec4 albedo = vec4(0.0);
  vec4 surface = vec4(0.0);
  if (wave.first_sample > 0u) {
    sum = imageLoad(film_radiance, pixel);
    albedo = imageLoad(film_albedo, pixel);
    surface = imageLoad(film_surface, pixel);
  }

  float variance = albedo.w * albedo.w;
  uint i = 0u;
  do {
    PathResult result = results[(gl_WorkGroupID.x * wave.sample_count + i) * GROUP_SIZE + gl_LocalInvocationID.x];
    // One NaN would spoil the pixel for good.
    if (any(isnan(result.radiance)) || any(isinf(result.radiance))) result.radiance.rgb = vec3(0.0);

    // Running means, and Welford's running variance.
    float before = float(wave.first_sample + i);
    float share = 1.0 / (before + 1.0);
    float surprise = luminance(result.radiance.rgb - sum.rgb / max(before, 1.0)) / scene.light_level;
    variance = (1.0 - share) * (variance + share * surprise * surprise);
    sum += result.radiance;
    albedo = mix(albedo, vec4(unpackHalf2x16(result.guides.x), unpackHalf2x16(result.guides.y)), share);
    surface = mix(surface, vec4(unpackHalf2x16(result.guides.z), unpackHalf2x16(result.guides.w)), share);
  } while (++i < wave.sample_count);

  imageStore(film_radiance, pixel, sum);
  imageStore(film_albedo, pixel, vec4(albedo.rgb, min(sqrt(variance), LARGEST_HALF)));
  imageStore(film_surface, pixel, surface);
}
