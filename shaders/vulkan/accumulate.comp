#version 460
#extension GL_GOOGLE_include_directive : require
// Ends a wave: adds its paths to the film, in the order of their samples.

#include "shaders/layout.h"
#include "scene.glsl"
#include "wave.glsl"
#include "film.glsl"
#include "shaders/shared/accumulate.glsl"

void main() {
  ivec2 pixel = block_pixel(int(gl_WorkGroupID.x), gl_LocalInvocationID.x);
  if (!is_in_region(pixel)) return;
  PathSample film = PathSample(vec4(0.0), vec4(0.0), vec4(0.0));
  if (wave.first_sample > 0u) {
    film = PathSample(imageLoad(film_radiance, pixel), imageLoad(film_albedo, pixel), imageLoad(film_surface, pixel));
  }

  uint i = 0u;
  do {
    PathResult result = results[(gl_WorkGroupID.x * wave.sample_count + i) * GROUP_SIZE + gl_LocalInvocationID.x];
    vec4 albedo = vec4(unpackHalf2x16(result.guides.x), unpackHalf2x16(result.guides.y));
    vec4 surface = vec4(unpackHalf2x16(result.guides.z), unpackHalf2x16(result.guides.w));
    film = accumulated(film, PathSample(result.radiance, albedo, surface), float(wave.first_sample + i));
  } while (++i < wave.sample_count);

  imageStore(film_radiance, pixel, film.radiance);
  imageStore(film_albedo, pixel, film.albedo);
  imageStore(film_surface, pixel, film.surface);
}
