// Small functions of vectors.

CONSTANT float PI = 3.14159265358979f;

Float sum3(vec3 v) { return v.x + v.y + v.z; }
Float max3(vec3 v) { return max(v.x, max(v.y, v.z)); }
Float min3(vec3 v) { return min(v.x, min(v.y, v.z)); }
vec3 next3(vec3 v) { return vec3(v.y, v.z, v.x); }

Float luminance(vec3 color) { return dot(color, vec3(0.2126f, 0.7152f, 0.0722f)); }
vec2 on_circle(Float turn) { return vec2(cos(2.0f * PI * turn), sin(2.0f * PI * turn)); }

Float to_srgb(Float linear) {
  linear = clamp(linear, 0.0f, 1.0f);
  return select(linear < 0.0031308f, 12.92f * linear, 1.055f * pow(linear, 1.0f / 2.4f) - 0.055f);
}

vec3 normalize_or(vec3 v, vec3 fallback) {
  Float largest = max3(abs(v));
  return select(largest > 1e-30f, normalize(v / largest), fallback);
}

/// A frame around a unit vector (Duff et al. 2017).
mat3 frame_around(vec3 n) {
  Float s = select(n.z < 0.0f, Float(-1.0f), Float(1.0f));
  Float a = -1.0f / (s + n.z);
  Float b = n.x * n.y * a;
  return mat3(vec3(1.0f + s * n.x * n.x * a, s * b, -s * n.x), vec3(b, s + n.y * n.y * a, -n.y), n);
}

/// An even sample of the directions whose cosine to `axis` is at least 1 - `drop`.
vec3 sample_cone(vec3 axis, Float drop, vec2 u) {
  drop *= u.y;
  return frame_around(axis) * vec3(sqrt(drop * (2.0f - drop)) * on_circle(u.x), 1.0f - drop);
}
