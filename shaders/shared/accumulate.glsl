// Adding a sample to a pixel of the film.

/// The nearest value that a half holds without denormals. It works on the bits, as a compiler may
/// drop a conversion there and back.
Float in_half(Float value) {
  Float rounded = uintBitsToFloat((floatBitsToUint(value) + 0x1000u) & 0xFFFFE000u);
  return select(abs(rounded) < 1.0f / 16384.0f, Float(0.0f), rounded);
}

vec4 in_halves(vec4 v) { return vec4(in_half(v.x), in_half(v.y), in_half(v.z), in_half(v.w)); }

/// Welford's running deviation, where a sample is this far from the mean of `before` others.
Float running_deviation(Float deviation, vec3 from_mean, float before) {
  float share = 1.0f / (before + 1.0f);
  Float surprise = luminance(from_mean) / scene.light_level;
  Float variance = (before > 1.0f ? deviation * deviation : Float(0.0f)) + share * surprise * surprise;
  return min(sqrt((1.0f - share) * variance), LARGEST_HALF);
}

/// The pixel after one more sample, where it had `before` of them.
PathSample accumulated(IN(PathSample) film, IN(PathSample) path, float before) {
  // One NaN would spoil the pixel for good.
  Bool is_finite = floatBitsToUint(abs(sum3(vec3(path.radiance)))) < 0x7F800000u;
  vec3 radiance = select(is_finite, vec3(path.radiance), vec3(0.0f));
  // Over the light level, so that it fits into halves.
  vec3 direct = select(is_finite, min(vec3(path.direct) * (1.0f / scene.light_level), LARGEST_HALF), vec3(0.0f));

  float share = 1.0f / (before + 1.0f);
  vec3 direct_change = (direct - vec3(film.direct)) * scene.light_level;
  vec3 change = radiance - vec3(film.radiance) / max(Float(before), 1.0f);
  vec4 albedo = vec4(mix(vec3(film.albedo), vec3(path.albedo), share),
                     before > 0.0f ? running_deviation(film.albedo.w, direct_change, before) : path.albedo.w);
  vec4 mean_direct = vec4(mix(vec3(film.direct), direct, share), running_deviation(film.direct.w, change - direct_change, before));

  // Rounded as the film would, so that the result is the same however samples are cut into waves.
  return PathSample(film.radiance + vec4(radiance, path.radiance.w), in_halves(albedo),
                    in_halves(mix(film.surface, path.surface, share)), in_halves(mean_direct));
}
