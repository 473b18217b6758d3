// An edge-avoiding a-trous filter (Dammertz et al. 2010), guided by normal, depth and, as in Schied
// et al. 2017, by the variance. As the variance falls the filter leaves more alone.
//
// It filters light apart from albedo, so that texture stays crisp. It also filters direct light apart
// from bounced light: the first has the fine detail, and the second has most of the noise. What is seen
// through glass counts as direct.
//
// The including file provides radiance_at, albedo_at, surface_guide_at and direct_at for the film, and
// lighting_at for the last pass's result. Beyond `post_process.source` they repeat its edge. On the CPU,
// a pixel stands for the lanes' worth of them that begins there.

/// For one sample. More make the guide surer, and this grows with their root.
CONSTANT float DIRECT_NORMAL_STRICTNESS = 15.0f;
CONSTANT float BOUNCED_NORMAL_STRICTNESS = 0.8f;
CONSTANT float DEPTH_SLOPE = 80.0f;  // Depth may change by this many pixel widths per pixel.
/// Sparse frames add up, which removes noise but no blur, so their guides are stricter.
CONSTANT float SPARSE_NORMAL_STRICTNESS = 4.0f;
CONSTANT float SPARSE_DEPTH_SLOPE = 6.0f;
/// How many times their variance two pixels may differ by, and what is left of that in the next pass.
CONSTANT float DIRECT_TOLERANCE = 10.0f;
CONSTANT float BOUNCED_TOLERANCE = 4.5f;
CONSTANT float DIRECT_NARROWING = 0.5f;
CONSTANT float BOUNCED_NARROWING = 0.85f;
/// A few samples say little about their spread, as when all happen to be shadowed, so that among the
/// neighbours counts too. One sample says nothing.
CONSTANT float NEIGHBOUR_DIRECT_SPREAD = 0.08f;
CONSTANT float NEIGHBOUR_BOUNCED_SPREAD = 0.9f;
CONSTANT float ONE_SAMPLE_DIRECT_SPREAD = 2.0f;
CONSTANT float ONE_SAMPLE_BOUNCED_SPREAD = 20.0f;
/// Bounced light above this many times that of all the neighbours is a firefly.
CONSTANT float FIREFLY_RATIO = 12.0f;
/// The spread of a highlight is so wide that without this it would grow a halo.
CONSTANT float LARGEST_DIRECT_VARIANCE = 0.8f;
CONSTANT float LARGEST_BOUNCED_VARIANCE = 40.0f;
/// The weight of a tap beside the pixel, against the pixel's own.
CONSTANT float DIRECT_TAP = 0.4f;
CONSTANT float BOUNCED_TAP = 0.67f;
CONSTANT float EDGE_SMOOTHING = 0.25f;
CONSTANT float EDGE_TOLERANCE = 100.0f;

/// Each part is over the modulation, and has the variance of its luminance in w.
struct PixelLight {
  vec4 direct;
  vec4 bounced;
};

/// The denoiser filters radiance divided by this and by the light level.
vec3 modulation(ivec2 pixel) {
  return select(surface_guide_at(pixel).w > 0.0f, vec3(albedo_at(pixel)) + 0.004f, vec3(1.0f));
}

/// Over the light level, and with the deviation of the samples in w.
PixelLight film_light(ivec2 pixel) {
  vec4 direct = direct_at(pixel);
  vec3 mean = vec3(radiance_at(pixel)) * (1.0f / (post_process.samples * scene.light_level));
  return PixelLight(vec4(vec3(direct), albedo_at(pixel).w), vec4(mean - vec3(direct), direct.w));
}

PixelLight noisy_lighting(ivec2 pixel) {
  PixelLight own = film_light(pixel);
  Bool is_surface = surface_guide_at(pixel).w > 0.0f;
  if (!any_lane(is_surface)) return PixelLight(vec4(vec3(own.direct), 0.0f), vec4(vec3(own.bounced), 0.0f));
  // Direct light in x and bounced light in y, as differences from this pixel's.
  vec2 own_level = vec2(luminance(vec3(own.direct)), luminance(vec3(own.bounced)));
  vec2 sum = vec2(0.0f);
  vec2 squares = vec2(0.0f);
  Float brightest = 0.0f;
  for (int tap = 0; tap < 9; ++tap) {
    if (tap == 4) continue;
    PixelLight other = film_light(pixel + ivec2(tap % 3, tap / 3) - 1);
    vec2 level = vec2(luminance(vec3(other.direct)), luminance(vec3(other.bounced)));
    sum += level - own_level;
    squares += (level - own_level) * (level - own_level);
    brightest = max(brightest, level.y);
  }
  vec2 spread = (squares - sum * sum * (1.0f / 9.0f)) * (1.0f / 9.0f);
  // What a mirror or glass shows is in no guide, so less of its spread is taken for noise.
  Float gloss = own.direct.w;
  vec2 variance = spread * vec2(ONE_SAMPLE_DIRECT_SPREAD / (1.0f + 0.12f * gloss), ONE_SAMPLE_BOUNCED_SPREAD / (1.0f + 0.5f * gloss));
  if (post_process.samples > 1.0f) {
    // Direct light is well stratified, and so converges faster.
    variance = vec2((own.direct.w * own.direct.w + NEIGHBOUR_DIRECT_SPREAD * spread.x) * inversesqrt(Float(0.5f * post_process.samples)),
                    own.bounced.w * own.bounced.w + NEIGHBOUR_BOUNCED_SPREAD * spread.y) * (1.0f / (post_process.samples - 1.0f));
  }

  vec3 divisor = modulation(pixel);
  Float scale = select(is_surface, 1.0f / (luminance(divisor) * luminance(divisor)), Float(0.0f));
  Bool is_firefly = is_surface && own_level.y > FIREFLY_RATIO * brightest;
  Float kept = select(is_firefly, FIREFLY_RATIO * brightest / own_level.y, Float(1.0f));
  return PixelLight(vec4(vec3(own.direct) / divisor, scale * min(variance.x, LARGEST_DIRECT_VARIANCE / post_process.samples)),
                    vec4(kept * vec3(own.bounced) / divisor, scale * min(variance.y, LARGEST_BOUNCED_VARIANCE / post_process.samples)));
}

/// The weight of a tap, which has this penalty for its place already.
Float tap_weight(vec4 centre, vec4 other, float tolerance, Float penalty) {
  // Symmetric in the two pixels, so that a bright sample is spread and not lost.
  Float difference = luminance(vec3(other) - vec3(centre));
  penalty += difference * difference / (tolerance * (other.w + centre.w) + 1e-12f);
  // Close to exp(-penalty), and much cheaper.
  Float falloff = max(1.0f - 0.2f * penalty, 0.0f);
  falloff *= falloff;
  return falloff * falloff;
}

/// One pass of the filter over one part of the light.
vec4 filtered_part(ivec2 pixel, int part, float normal_strictness, float tolerance, float narrowing) {
  int stride = 1 << post_process.pass;
  for (int i = 0; i < post_process.pass; ++i) tolerance *= narrowing;
  bool is_sparse = post_process.is_sparse != 0u;
  Float strictness = normal_strictness * (is_sparse ? Float(SPARSE_NORMAL_STRICTNESS) : sqrt(Float(post_process.samples)));
  vec4 centre = lighting_at(pixel, part);
  vec4 surface = surface_guide_at(pixel);
  Bool is_noisy = surface.w > 0.0f && centre.w > 1e-5f * dot(vec3(centre), vec3(centre));
  if (!any_lane(is_noisy)) return centre;
  Float pixel_size = post_process.pixel_size.x + surface.w * post_process.pixel_size.y;
  Float per_depth = 1.0f / (pixel_size * ((is_sparse ? SPARSE_DEPTH_SLOPE : DEPTH_SLOPE) * float(stride)) + 2e-3f * surface.w + 1e-9f);

  vec4 sum = centre;
  Float total = 1.0f;
  for (int tap = 0; tap < 9; ++tap) {
    ivec2 offset = ivec2(tap % 3, tap / 3) - 1;
    if (tap == 4) continue;
    vec4 other = lighting_at(pixel + stride * offset, part);
    vec4 change = surface_guide_at(pixel + stride * offset) - surface;
    Float weight = (offset.x == 0 || offset.y == 0 ? 1.0f : 0.67f) * (part == 0 ? DIRECT_TAP : BOUNCED_TAP) *
                   tap_weight(centre, other, tolerance, strictness * dot(vec3(change), vec3(change)) + abs(change.w) * per_depth);
    sum += weight * vec4(vec3(other), weight * other.w);
    total += weight;
  }
  return select(is_noisy, vec4(vec3(sum) / total, sum.w / (total * total)), centre);
}

PixelLight filtered_lighting(ivec2 pixel) {
  return PixelLight(filtered_part(pixel, 0, DIRECT_NORMAL_STRICTNESS, DIRECT_TOLERANCE, DIRECT_NARROWING),
                    filtered_part(pixel, 1, BOUNCED_NORMAL_STRICTNESS, BOUNCED_TOLERANCE, BOUNCED_NARROWING));
}

vec3 filtered_light(ivec2 pixel) { return vec3(lighting_at(pixel, 0) + lighting_at(pixel, 1)) * modulation(pixel); }

/// Over the light level. With few samples the guides themselves are noisy at edges and in fine texture,
/// so this smooths a little along whichever axis the picture does not change on.
vec3 denoised_light(ivec2 pixel) {
  vec3 sum = filtered_light(pixel);
  if (post_process.samples == 1.0f) return sum;
  Float spread = 0.0f;
  for (int tap = 0; tap < 9; ++tap) {
    ivec2 at = pixel + ivec2(tap % 3, tap / 3) - 1;
    spread += albedo_at(at).w * albedo_at(at).w + direct_at(at).w * direct_at(at).w;
  }
  Float tolerance = spread * (EDGE_TOLERANCE / (9.0f * post_process.samples));
  Float total = 1.0f;
  for (int axis = 0; axis < 2; ++axis) {
    vec3 before = filtered_light(pixel - ivec2(1 - axis, axis));
    vec3 after = filtered_light(pixel + ivec2(1 - axis, axis));
    Float slope = luminance(after - before);
    Float weight = (EDGE_SMOOTHING / post_process.samples) * tolerance / (tolerance + slope * slope + 1e-12f);
    sum += weight * (before + after);
    total += 2.0f * weight;
  }
  return sum / total;
}

/// The mean of the samples, with the denoised share. It is premultiplied by coverage.
vec4 mean_radiance(ivec2 pixel) {
  if (post_process.shows_guides != 0u) return vec4(surface_guide_at(pixel).w * post_process.gain, albedo_at(pixel).w, 0.0f, 0.0f);
  vec4 mean = radiance_at(pixel) / vec4(post_process.samples);
  if (post_process.denoise == 0.0f) return mean;
  // Beside a clear background there is no light to share.
  vec3 denoised = select(mean.w > 0.0f, max(denoised_light(pixel), 0.0f) * scene.light_level, vec3(mean));
  return vec4(mix(vec3(mean), denoised, post_process.denoise), mean.w);
}
