// From radiance to what a screen shows: exposure, the tone map and sRGB.

CONSTANT float FILMIC_GREY = 0.18f;
CONSTANT float FILMIC_CONTRAST = 1.3f;
CONSTANT float FILMIC_LEAK = 0.12f;

/// An S-curve over stops that keeps middle grey. Some of each channel leaks into the others first,
/// so that bright colours run to white as on film and do not clip to a primary.
vec3 filmic(vec3 color) {
  color = mix(color, vec3(sum3(color) * (1.0f / 3.0f)), FILMIC_LEAK);
  color = pow(clamp(color * (1.0f / FILMIC_GREY), 1e-9f, 1e9f), vec3(FILMIC_CONTRAST));
  color /= color + (1.0f - FILMIC_GREY) / FILMIC_GREY;
  return mix(color, vec3(sum3(color) * (1.0f / 3.0f)), -FILMIC_LEAK / (1.0f - FILMIC_LEAK));
}

/// From premultiplied radiance to sRGB with straight alpha, ready to be rounded to bytes.
vec4 tone_mapped(vec4 mean, vec2 pixel) {
  vec3 color = vec3(mean) * (post_process.gain / max(mean.w, 1e-6f));
  if (post_process.tone == OUTPUT_FILMIC) color = filmic(color);
  // Less than half a level of dither (Roberts' R2 sequence) hides banding in smooth gradients.
  Float dither = fract(dot(pixel, vec2(0.7548777f, 0.5698403f))) - 0.5f;
  return vec4(vec3(to_srgb(color.x), to_srgb(color.y), to_srgb(color.z)) + dither * (0.9f / 255.0f), mean.w);
}
