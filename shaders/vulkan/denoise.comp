#version 460
#extension GL_GOOGLE_include_directive : require
// One pass of the denoiser.

#include "shaders/layout.h"
#include "scene.glsl"
#include "film.glsl"
#include "post_process.glsl"

void main() {
  if (any(greaterThanEqual(gl_GlobalInvocationID.xy, post_process.source.zw))) return;
  ivec2 pixel = post_process.source.xy + ivec2(gl_GlobalInvocationID.xy);
  store_lighting(pixel, post_process.pass + 1, filtered_lighting(pixel));
}
