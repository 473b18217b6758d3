// Adding a sample to a pixel of the film.

/// The nearest value that a half holds without denormals. It works on the bits, as a compiler may
/// drop a conversion there and back.
Float in_half(Float value) {
  Float rounded = uintBitsToFloat((floatBitsToUint(value) + 0x1000u) & 0xFFFFE000u);
  return select(abs(rounded) < 1.0f / 16384.0f, Float(0.0f), rounded);
}

vec4 in_halves(vec4 v) { return vec4(in_half(v.x), in_half(v.y), in_half(v.z), in_half(v.w)); }

/// The pixel after one more sample, where it had `before` of them.
PathSample accumulated(IN(PathSample) film, IN(PathSample) path, float before) {
  // One NaN would spoil the pixel for good.
  vec3 radiance = vec3(path.radiance);
  radiance = select(floatBitsToUint(abs(sum3(radiance))) < 0x7F800000u, radiance, vec3(0.0f));

  // Running means, and Welford's running variance.
  float share = 1.0f / (before + 1.0f);
  Float surprise = luminance(radiance - vec3(film.radiance) / max(Float(before), 1.0f)) / scene.light_level;
  Float variance = (1.0f - share) * (film.albedo.w * film.albedo.w + share * surprise * surprise);
  vec3 albedo = mix(vec3(film.albedo), vec3(path.albedo), share);

  // Rounded as the film would, so that the result is the same however samples are cut into waves.
  return PathSample(film.radiance + vec4(radiance, path.radiance.w),
                    in_halves(vec4(albedo, min(sqrt(variance), LARGEST_HALF))),
                    in_halves(mix(film.surface, path.surface, share)));
}
