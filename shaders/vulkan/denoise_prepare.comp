#version 460
#extension GL_GOOGLE_include_directive : require
// Makes the denoiser's input.

#include "shaders/layout.h"
#include "scene.glsl"
#include "film.glsl"
#include "post_process.glsl"

void main() {
  if (any(greaterThanEqual(gl_GlobalInvocationID.xy, post_process.source.zw))) return;
  ivec2 pixel = post_process.source.xy + ivec2(gl_GlobalInvocationID.xy);
  store_lighting(pixel, 0, noisy_lighting(pixel));
}
