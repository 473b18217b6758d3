#version 460
#extension GL_GOOGLE_include_directive : require
// Starts a wave: one camera ray for each pixel and sample.

#include "layout.h"
#include "scene.glsl"
#include "sampler.glsl"
#include "wave.glsl"

const float FILTER_RADIUS = 0.8;  // Pixels.

void main() {
  uint id = gl_GlobalInvocationID.x;
  ivec2 pixel = path_pixel(id);
  Sampler random = path_sampler(id);
  vec2 position = vec2(pixel) + 0.5;
  vec3 lens = vec3(0.0);
  if ((wave.flags & TRACE_PREVIEW) == 0u) {
    vec2 u = 2.0 * sample_square(random, DIMENSION_PIXEL) - 1.0;
    position += FILTER_RADIUS * sign(u) * (1.0 - sqrt(1.0 - abs(u)));  // A tent.
    u = sample_square(random, DIMENSION_LENS);
    lens = mat2x3(wave.right, wave.up) * (wave.aperture * sqrt(u.y) * on_circle(u.x));
  }
  vec3 direction = normalize(view_direction(position) - lens / wave.focus);
  // Lanes beyond the region's edge get an origin that no traversal follows.
  vec3 origin = is_in_region(pixel) ? wave.eye + lens : vec3(uintBitsToFloat(0x7F800000u));
  paths[id] = Path(origin, id, direction, 0.0, vec3(1.0), 0u);
}
