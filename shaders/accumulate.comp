#version 460
#extension GL_GOOGLE_include_directive : require
// Ends a wave: adds its paths to the film, in the order of their samples.

#include "layout.h"
#include "scene.glsl"
#include "sampler.glsl"
#include "wave.glsl"
#include "film.glsl"

// The nearest value that a half holds without denormals. It works on the bits, as a compiler may drop
// a conversion there and back.
vec4 in_halves(vec4 value) {
  vec4 rounded = uintBitsToFloat((floatBitsToUint(value) + 0x1000u) & 0xFFFFE000u);
  return mix(rounded, vec4(0.0), lessThan(abs(rounded), vec4(1.0 / 16384.0)));
}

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

  uint i = 0u;
  do {
    PathResult result = results[(gl_WorkGroupID.x * wave.sample_count + i) * GROUP_SIZE + gl_LocalInvocationID.x];
    // One NaN would spoil the pixel for good.
    if (any(isnan(result.radiance)) || any(isinf(result.radiance))) result.radiance.rgb = vec3(0.0);

    // Running means, and Welford's running variance.
    float before = float(wave.first_sample + i);
    float share = 1.0 / (before + 1.0);
    float surprise = luminance(result.radiance.rgb - sum.rgb / max(before, 1.0)) / scene.light_level;
    float variance = (1.0 - share) * (albedo.w * albedo.w + share * surprise * surprise);
    sum += result.radiance;
    albedo = mix(albedo, vec4(unpackHalf2x16(result.guides.x), unpackHalf2x16(result.guides.y)), share);
    surface = mix(surface, vec4(unpackHalf2x16(result.guides.z), unpackHalf2x16(result.guides.w)), share);

    // Rounded as the film would, so that the result is the same however samples are cut into waves.
    albedo = in_halves(vec4(albedo.rgb, min(sqrt(variance), LARGEST_HALF)));
    surface = in_halves(surface);
  } while (++i < wave.sample_count);

  imageStore(film_radiance, pixel, sum);
  imageStore(film_albedo, pixel, albedo);
  imageStore(film_surface, pixel, surface);
}
