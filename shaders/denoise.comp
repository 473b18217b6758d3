#version 460
#extension GL_GOOGLE_include_directive : require
// One pass of an edge-avoiding a-trous filter (Dammertz et al. 2010), guided by normal, depth and,
// as in Schied et al. 2017, by the variance. As the variance falls the filter leaves more alone.

#include "layout.h"
#include "scene.glsl"
#include "film.glsl"
#include "develop.glsl"

const float NORMAL_STRICTNESS = 24.0;
const float DEPTH_SLOPE = 6.0;  // Depth may change by this many pixel widths per pixel.
const float DEVIATIONS = 2.5;

void main() {
  if (any(greaterThanEqual(gl_GlobalInvocationID.xy, develop.source.zw))) return;
  ivec2 pixel = develop.source.xy + ivec2(gl_GlobalInvocationID.xy);
  int stride = 1 << develop.pass;
  vec4 centre = imageLoad(scratch, scratch_position(pixel, develop.pass));
  vec4 surface = imageLoad(film_surface, pixel);
  float per_depth = 1.0 / (surface.w * (DEPTH_SLOPE * develop.pixel_size * float(stride) + 2e-3) + 1e-9);

  vec4 sum = centre;
  float total = 1.0;
  for (int tap = 0; tap < 9; ++tap) {
    ivec2 offset = ivec2(tap % 3, tap / 3) - 1;
    if (tap == 4) continue;
    ivec2 other = clamp_to_source(pixel + stride * offset);
    vec4 lighting = imageLoad(scratch, scratch_position(other, develop.pass));
    vec4 change = imageLoad(film_surface, other) - surface;
    // Symmetric in the two pixels, so that a bright sample is spread and not lost.
    float difference = luminance(lighting.rgb - centre.rgb);
    float penalty = difference * difference / (DEVIATIONS * DEVIATIONS * (lighting.w + centre.w) + 1e-12) +
                    NORMAL_STRICTNESS * dot(change.xyz, change.xyz) + abs(change.w) * per_depth;
    // Close to exp(-penalty), and much cheaper.
    float falloff = max(1.0 - 0.2 * penalty, 0.0);
    falloff *= falloff;
    float weight = (offset.x == 0 || offset.y == 0 ? 0.7 : 0.5) * falloff * falloff;
    sum += weight * vec4(lighting.rgb, weight * lighting.w);
    total += weight;
  }
  vec4 filtered = surface.w > 0.0 ? vec4(sum.rgb / total, sum.w / (total * total)) : centre;
  imageStore(scratch, scratch_position(pixel, develop.pass + 1), filtered);
}
