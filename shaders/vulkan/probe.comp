#version 460
#extension GL_GOOGLE_include_directive : require
#ifdef HARDWARE_TRAVERSAL
#extension GL_EXT_ray_query : require
#endif
// The data passes: one ray through the centre of each pixel.

#include "shaders/layout.h"
#include "scene.glsl"
#include "wave.glsl"
#include "film.glsl"
#include "trace.glsl"
#include "shaders/shared/surface.glsl"
#include "shaders/shared/material.glsl"

void main() {
  ivec2 pixel = block_pixel(int(gl_WorkGroupID.x), gl_LocalInvocationID.x);
  if (!is_in_region(pixel)) return;
  Path path = path_through(vec2(pixel) + 0.5, vec3(0.0), 0u);
  Hit hit = find_hit(make_ray(path.origin, path.direction, wave.step_texels, 1.0), false);
  vec4 value = vec4(0.0);
  if (hit.prism != NO_PRISM) {
#ifdef DEPTH_ONLY
    value = vec4(vec3(hit.t * scene.render_to_world), 1.0);
#else
    value = vec4(pass_value(surface_at(hit), wave.flags & PASS_MASK), 1.0);
#endif
  }
  imageStore(film_radiance, pixel, value);
}
