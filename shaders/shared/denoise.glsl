// An edge-avoiding a-trous filter (Dammertz et al. 2010), guided by normal, depth and, as in Schied
// et al. 2017, by the variance. As the variance falls the filter leaves more alone.
//
// The including file provides radiance_at, albedo_at and surface_guide_at for the film, and
// lighting_at for the last pass's result. Beyond `post_process.source` they repeat its edge. On the CPU,
// a pixel stands for the lanes' worth of them that begins there.

CONSTANT float NORMAL_STRICTNESS = 24.0f;
CONSTANT float DEPTH_SLOPE = 6.0f;  // Depth may change by this many pixel widths per pixel.
CONSTANT float DEVIATIONS = 2.5f;
/// One sample has no spread, so it is taken to be wide.
CONSTANT float ONE_SAMPLE_VARIANCE = 0.3f;

/// The denoiser filters radiance divided by this, which keeps the colour map sharp.
vec3 modulation(ivec2 pixel) {
  return scene.light_level * select(surface_guide_at(pixel).w > 0.0f, vec3(albedo_at(pixel)) + 0.02f, vec3(1.0f));
}

/// Lighting apart from albedo, and in w the variance of the pixel's mean.
vec4 noisy_lighting(ivec2 pixel) {
  vec3 divisor = modulation(pixel);
  vec3 lighting = vec3(radiance_at(pixel)) / (post_process.samples * divisor);

  // A few samples say little about their spread, so the neighbours' count too. Where all of them
  // agree there is no noise, and the faintest relief is left alone.
  Float spread = 0.0f;
  for (int tap = 0; tap < 9; ++tap) {
    Float deviation = albedo_at(pixel + ivec2(tap % 3, tap / 3) - 1).w;
    spread += deviation * deviation * (1.0f / 9.0f);
  }
  Float scale = scene.light_level / luminance(divisor);
  return vec4(lighting, post_process.samples > 1.0f ? spread * scale * scale / (post_process.samples - 1.0f)
                                               : ONE_SAMPLE_VARIANCE * (1.0f + luminance(lighting * lighting)));
}

/// One pass of the filter.
vec4 filtered_lighting(ivec2 pixel) {
  int stride = 1 << post_process.pass;
  vec4 centre = lighting_at(pixel);
  vec4 surface = surface_guide_at(pixel);
  if (!any_lane(surface.w > 0.0f)) return centre;
  Float per_depth = 1.0f / ((post_process.pixel_size.x + surface.w * post_process.pixel_size.y) * (DEPTH_SLOPE * float(stride)) + 2e-3f * surface.w + 1e-9f);

  vec4 sum = centre;
  Float total = 1.0f;
  for (int tap = 0; tap < 9; ++tap) {
    ivec2 offset = ivec2(tap % 3, tap / 3) - 1;
    if (tap == 4) continue;
    vec4 lighting = lighting_at(pixel + stride * offset);
    vec4 change = surface_guide_at(pixel + stride * offset) - surface;
    // Symmetric in the two pixels, so that a bright sample is spread and not lost.
    Float difference = luminance(vec3(lighting) - vec3(centre));
    Float penalty = difference * difference / (DEVIATIONS * DEVIATIONS * (lighting.w + centre.w) + 1e-12f) +
                    NORMAL_STRICTNESS * dot(vec3(change), vec3(change)) + abs(change.w) * per_depth;
    // Close to exp(-penalty), and much cheaper.
    Float falloff = max(1.0f - 0.2f * penalty, 0.0f);
    falloff *= falloff;
    Float weight = (offset.x == 0 || offset.y == 0 ? 0.7f : 0.5f) * falloff * falloff;
    sum += weight * vec4(vec3(lighting), weight * lighting.w);
    total += weight;
  }
  return select(surface.w > 0.0f, vec4(vec3(sum) / total, sum.w / (total * total)), centre);
}

/// The mean of the samples, with the denoised share. It is premultiplied by coverage.
vec4 mean_radiance(ivec2 pixel) {
  vec4 mean = radiance_at(pixel) / vec4(post_process.samples);
  if (post_process.denoise == 0.0f) return mean;
  return vec4(mix(vec3(mean), vec3(lighting_at(pixel)) * modulation(pixel), post_process.denoise), mean.w);
}
