// Camera rays. It follows sampler.glsl.

CONSTANT float FILTER_RADIUS = 0.8f;  // Pixels.

bool is_orthographic() { return (wave.flags & TRACE_ORTHOGRAPHIC) != 0u; }

/// The path through a position in the view, from a point of the lens.
Path path_through(vec2 position, vec3 lens, Uint id) {
  vec2 offset = (position - wave.centre) * wave.pixel_size;
  vec3 origin = wave.eye + lens;
  vec3 direction = wave.forward;
  if (is_orthographic()) {
    origin += offset.x * wave.right - offset.y * wave.up;
  } else {
    direction = wave.forward + offset.x * wave.right - offset.y * wave.up;
  }
  return Path(origin, id, normalize(direction - lens * (1.0f / wave.focus)), Float(0.0f), vec3(1.0f), Uint(0u));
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
    vec2 u = sample_pixel(random);
    if ((wave.flags & TRACE_SPARSE) == 0u) position += FILTER_RADIUS * vec2(tent(u.x), tent(u.y));
    if (wave.aperture > 0.0f) {
      u = sample_square(random, DIMENSION_LENS);
      vec2 in_lens = wave.aperture * sqrt(u.y) * on_circle(u.x);
      lens = in_lens.x * wave.right + in_lens.y * wave.up;
    }
  }
  return path_through(position, lens, id);
}
