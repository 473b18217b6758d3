// What the denoiser and the final pass share.

layout(local_size_x = BLOCK_SIDE, local_size_y = BLOCK_SIDE) in;
layout(push_constant) uniform PostProcessBlock { PostProcessConstants post_process; };

// Two layers, read and written in turn: lighting over the light level, and its variance.
layout(binding = BIND_SCRATCH, rgba32f) restrict uniform image2DArray scratch;

ivec2 clamp_to_source(ivec2 pixel) {
  return clamp(pixel, post_process.source.xy, post_process.source.xy + post_process.source.zw - 1);
}

ivec3 scratch_position(ivec2 pixel, int pass) { return ivec3(pixel - post_process.source.xy, pass & 1); }

vec4 radiance_at(ivec2 pixel) { return imageLoad(film_radiance, pixel); }
vec4 albedo_at(ivec2 pixel) { return imageLoad(film_albedo, clamp_to_source(pixel)); }
vec4 surface_guide_at(ivec2 pixel) { return imageLoad(film_surface, clamp_to_source(pixel)); }
vec4 lighting_at(ivec2 pixel) { return imageLoad(scratch, scratch_position(clamp_to_source(pixel), post_process.pass)); }

#include "shaders/shared/denoise.glsl"
#include "shaders/shared/tone.glsl"
