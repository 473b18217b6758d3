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
  PathSample film = PathSample(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
  if (wave.first_sample > 0u) {
    film = PathSample(imageLoad(film_radiance, pixel), film_mean(pixel, FILM_ALBEDO), film_mean(pixel, FILM_SURFACE),
                      film_mean(pixel, FILM_DIRECT));
  }

  uint i = 0u;
  do {
    uint id = (gl_WorkGroupID.x * wave.sample_count + i) * GROUP_SIZE + gl_LocalInvocationID.x;
    film = accumulated(film, load_result(id), float(wave.first_sample + i));
  } while (++i < wave.sample_count);

  imageStore(film_radiance, pixel, film.radiance);
  imageStore(film_means, ivec3(pixel, FILM_ALBEDO), film.albedo);
  imageStore(film_means, ivec3(pixel, FILM_SURFACE), film.surface);
  imageStore(film_means, ivec3(pixel, FILM_DIRECT), film.direct);
}
