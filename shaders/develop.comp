#version 460
#extension GL_GOOGLE_include_directive : require
// Turns the film into a picture: the mean of the samples, the denoised share, exposure and tone.

#include "layout.h"
#include "scene.glsl"
#include "film.glsl"
#include "develop.glsl"

// Four floats a pixel for DEVELOP_FLOAT, and four bytes otherwise.
layout(binding = BIND_PICTURE, std430) restrict writeonly buffer FloatBlock { vec4 floats[]; };
layout(binding = BIND_PICTURE, std430) restrict writeonly buffer ByteBlock { uint bytes[]; };

/// An S-curve over stops that keeps middle grey. Some of each channel leaks into the others first,
/// so that bright colours run to white as on film and do not clip to a primary.
vec3 filmic(vec3 color) {
  const float GREY = 0.18;
  const float CONTRAST = 1.3;
  const float LEAK = 0.12;
  color = mix(color, vec3(dot(color, vec3(1.0 / 3.0))), LEAK);
  color = pow(clamp(color / GREY, 1e-9, 1e9), vec3(CONTRAST));
  color /= color + (1.0 - GREY) / GREY;
  return mix(color, vec3(dot(color, vec3(1.0 / 3.0))), -LEAK / (1.0 - LEAK));
}

vec3 to_srgb(vec3 color) {
  color = clamp(color, 0.0, 1.0);
  return mix(1.055 * pow(color, vec3(1.0 / 2.4)) - 0.055, 12.92 * color, lessThan(color, vec3(0.0031308)));
}

void main() {
  if (any(greaterThanEqual(gl_GlobalInvocationID.xy, develop.region.zw))) return;
  ivec2 pixel = develop.region.xy + ivec2(gl_GlobalInvocationID.xy);
  uint index = gl_GlobalInvocationID.y * uint(develop.region.z) + gl_GlobalInvocationID.x;
  vec4 mean = imageLoad(film_radiance, pixel) / develop.samples;
  if (develop.denoise > 0.0) {
    vec3 lighting = imageLoad(scratch, scratch_position(pixel, develop.pass)).rgb;
    vec3 denoised = lighting * modulation(imageLoad(film_albedo, pixel), imageLoad(film_surface, pixel));
    mean.rgb = mix(mean.rgb, denoised, develop.denoise);
  }
  if (develop.tone == DEVELOP_FLOAT) {
    floats[index] = mean;
    return;
  }

  // Bytes hold straight alpha, and floats premultiplied.
  vec3 color = mean.rgb * (develop.gain / max(mean.a, 1e-6));
  color = to_srgb(develop.tone == DEVELOP_FILMIC ? filmic(color) : color);
  // Less than half a level of dither (Roberts' R2 sequence) hides banding in smooth gradients.
  float dither = fract(dot(vec2(pixel), vec2(0.7548777, 0.5698403))) - 0.5;
  bytes[index] = packUnorm4x8(vec4(color + dither * (0.9 / 255.0), mean.a));
}
