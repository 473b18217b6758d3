// What the denoiser and the final pass share.

layout(local_size_x = BLOCK_SIDE, local_size_y = BLOCK_SIDE) in;
layout(push_constant) uniform DevelopBlock { DevelopConstants develop; };

// Two layers, read and written in turn: lighting over the light level, and its variance.
layout(binding = BIND_SCRATCH, rgba32f) restrict uniform image2DArray scratch;

/// The denoiser filters radiance divided by this, which keeps the colour map sharp.
vec3 modulation(vec4 albedo, vec4 surface) {
  return scene.light_level * (surface.w > 0.0 ? albedo.rgb + 0.02 : vec3(1.0));
}

ivec2 clamp_to_source(ivec2 pixel) {
  return clamp(pixel, develop.source.xy, develop.source.xy + develop.source.zw - 1);
}

ivec3 scratch_position(ivec2 pixel, int pass) { return ivec3(pixel - develop.source.xy, pass & 1); }
