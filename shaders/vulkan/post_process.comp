#version 460
#extension GL_GOOGLE_include_directive : require
// Turns the film into a picture: the mean of the samples, the denoised share, exposure and tone.

#include "shaders/layout.h"
#include "scene.glsl"
#include "film.glsl"
#include "post_process.glsl"

// Four floats a pixel for OUTPUT_FLOAT, and four bytes otherwise.
layout(binding = BIND_PICTURE, std430) restrict writeonly buffer FloatBlock { vec4 floats[]; };
layout(binding = BIND_PICTURE, std430) restrict writeonly buffer ByteBlock { uint bytes[]; };

void main() {
  if (any(greaterThanEqual(gl_GlobalInvocationID.xy, post_process.region.zw))) return;
  ivec2 pixel = post_process.region.xy + ivec2(gl_GlobalInvocationID.xy);
  uint index = gl_GlobalInvocationID.y * uint(post_process.region.z) + gl_GlobalInvocationID.x;
  vec4 mean = mean_radiance(pixel);
  if (post_process.tone == OUTPUT_FLOAT) {
    floats[index] = mean;
  } else {
    bytes[index] = packUnorm4x8(tone_mapped(mean, vec2(pixel)));
  }
}
