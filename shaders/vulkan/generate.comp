#version 460
#extension GL_GOOGLE_include_directive : require
// Starts a wave: one camera ray for each pixel and sample.

#include "shaders/layout.h"
#include "scene.glsl"
#include "wave.glsl"

void main() {
  uint id = gl_GlobalInvocationID.x;
  ivec2 pixel = path_pixel(id);
  Path path = camera_path(vec2(pixel), path_sampler(id), id);
  // Lanes beyond the region's edge get an origin that no traversal follows.
  if (!is_in_region(pixel)) path.origin = vec3(uintBitsToFloat(0x7F800000u));
  paths[id] = path;
}
