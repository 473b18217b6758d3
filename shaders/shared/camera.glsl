// Camera rays. It follows sampler.glsl.

CONSTANT float FILTER_RADIUS = 0.8f;  // Pixels.

/// The direction through a position in the view, scaled to depth 1.
vec3 view_direction(vec2 position) {
  vec2 offset = (position - wave.centre) * wave.pixel_size;
  return wave.forward + offset.x * wave.right - offset.y * wave.up;
}

/// From 0..1 to -1..1, most densely in the middle.
Float tent(Float u) {
  Float side = 2.0f * u - 1.0f;
  Float reach = 1.0f - sqrt(1.0f - abs(side));
  return select(side < 0.0f, -reach, reach);
}

Path camera_path(vec2 pixel, Sampler random, Uint id) {
  vec2 position = pixel + 0.5f;
  vec3 lens = vec3(0.0f);
  if ((wave.flags & TRACE_PREVIEW) == 0u) {
    vec2 u = sample_square(random, DIMENSION_PIXEL);
    position += FILTER_RADIUS * vec2(tent(u.x), tent(u.y));
    if (wave.aperture > 0.0f) {
      u = sample_square(random, DIMENSION_LENS);
      vec2 in_lens = wave.aperture * sqrt(u.y) * on_circle(u.x);
      lens = in_lens.x * wave.right + in_lens.y * wave.up;
    }
  }
  vec3 direction = normalize(view_direction(position) - lens * (1.0f / wave.focus));
  return Path(wave.eye + lens, id, direction, Float(0.0f), vec3(1.0f), Uint(0u));
}
