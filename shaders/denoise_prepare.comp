#version 460
#extension GL_GOOGLE_include_directive : require
// Separates lighting from albedo, and estimates the variance of each pixel's mean.

#include "layout.h"
#include "scene.glsl"
#include "film.glsl"
#include "develop.glsl"

/// One sample has no spread, so it is taken to be wide.
const float ONE_SAMPLE_VARIANCE = 0.3;

void main() {
  if (any(greaterThanEqual(gl_GlobalInvocationID.xy, develop.source.zw))) return;
  ivec2 pixel = develop.source.xy + ivec2(gl_GlobalInvocationID.xy);
  vec3 divisor = modulation(imageLoad(film_albedo, pixel), imageLoad(film_surface, pixel));
  vec3 lighting = imageLoad(film_radiance, pixel).rgb / (develop.samples * divisor);

  // A few samples say little about their spread, so the neighbours' count too. Where all of them
  // agree there is no noise, and the faintest relief is left alone.
  float spread = 0.0;
  for (int tap = 0; tap < 9; ++tap) {
    float deviation = imageLoad(film_albedo, clamp_to_source(pixel + ivec2(tap % 3, tap / 3) - 1)).w;
    spread += deviation * deviation / 9.0;
  }
  float scale = scene.light_level / luminance(divisor);
  float variance = develop.samples > 1.0 ? spread * scale * scale / (develop.samples - 1.0)
                                         : ONE_SAMPLE_VARIANCE * (1.0 + luminance(lighting * lighting));
  imageStore(scratch, scratch_position(pixel, 0), vec4(lighting, variance));
}
