#version 460
#extension GL_GOOGLE_include_directive : require
// Separates lighting from albedo, and estimates the variance of each pixel's mean.

#include "layout.h"
#include "scene.glsl"
#include "film.glsl"
#include "develop.glsl"

void main() {
  if (any(greaterThanEqual(gl_GlobalInvocationID.xy, develop.source.zw))) return;
  ivec2 pixel = develop.source.xy + ivec2(gl_GlobalInvocationID.xy);
  vec4 albedo = imageLoad(film_albedo, pixel);
  vec3 divisor = modulation(albedo, imageLoad(film_surface, pixel));
  vec3 lighting = imageLoad(film_radiance, pixel).rgb / (develop.samples * divisor);
  float deviation = albedo.w * scene.light_level / luminance(divisor);
  // A few samples say little about their spread, so at first it is taken to be wide.
  float doubt = 0.3 / (develop.samples * develop.samples);
  float variance = (deviation * deviation + doubt * (1.0 + luminance(lighting * lighting))) / develop.samples;
  imageStore(scratch, scratch_position(pixel, 0), vec4(lighting, variance));
}
