// What the denoiser and the final pass share.

layout(local_size_x = BLOCK_SIDE, local_size_y = BLOCK_SIDE) in;
layout(push_constant) uniform PostProcessBlock { PostProcessConstants post_process; };

// Two pairs of layers, read and written in turn, for the parts of PixelLight.
layout(binding = BIND_SCRATCH, rgba32f) restrict uniform image2DArray scratch;

ivec2 clamp_to_source(ivec2 pixel) {
  return clamp(pixel, post_process.source.xy, post_process.source.xy + post_process.source.zw - 1);
}

ivec3 scratch_position(ivec2 pixel, int pass) { return ivec3(pixel - post_process.source.xy, 2 * (pass & 1)); }

vec4 radiance_at(ivec2 pixel) { return imageLoad(film_radiance, clamp_to_source(pixel)); }
vec4 albedo_at(ivec2 pixel) { return film_mean(clamp_to_source(pixel), FILM_ALBEDO); }
vec4 surface_guide_at(ivec2 pixel) { return film_mean(clamp_to_source(pixel), FILM_SURFACE); }
vec4 direct_at(ivec2 pixel) { return film_mean(clamp_to_source(pixel), FILM_DIRECT); }

vec4 lighting_at(ivec2 pixel, int part) {
  return imageLoad(scratch, scratch_position(clamp_to_source(pixel), post_process.pass) + ivec3(0, 0, part));
}

#include "shaders/shared/denoise.glsl"
#include "shaders/shared/tone.glsl"

void store_lighting(ivec2 pixel, int pass, PixelLight light) {
  imageStore(scratch, scratch_position(pixel, pass), light.direct);
  imageStore(scratch, scratch_position(pixel, pass) + ivec3(0, 0, 1), light.bounced);
}
