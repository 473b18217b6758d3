// A ray against the displaced surface inside one prism: Projective Displacement Mapping
// (Hoetzlein 2025, arXiv:2502.02011). docs/method.md has the derivation.
//
// The scanning triangle at level w has the corners v + w r. Seen along the ray, each of its edge
// functions is a quadratic in w. Their roots are where the ray passes the three bilinear walls, and
// their ratios are the barycentric weights at which it pierces the triangle. So every sample lies
// on the ray and on a ruling at once, with no iteration, even where the prism folds.
//
// Promise: both ends of every span are sampled, and neighbours overlap by more than rounding, so a
// ray that changes sides is never missed. A feature thinner than one step may be, as a whole; the
// jitter finds it in other samples. Every loop is bounded.
//
// C++ compiles this file too, for picking. The including file provides:
//   float height_at(Prism prism, vec2 texel);              the displacement in object units
//   bool is_solid(Prism prism, uint index, vec3 weights);  false inside a cut-out
//
// Loops test at their end, as lavapipe runs a body once more for a test at its start. Each way out
// of a loop sets a result of its own: in Mesa 22, a value that merely outlives its loop is computed
// anew for as long as other lanes go on, and a pixel would then depend on its neighbours.

/// How far a prism reaches into its neighbours, in barycentric units.
const float PRISM_OVERLAP = 1e-4f;
const float FLAT_OVERLAP = 4e-6f;
const float MAX_STEPS = 2048.0f;

struct Ray {
  vec3 origin;
  vec3 direction;  // Unit length.
  vec3 side_x;     // With the direction, an orthonormal frame.
  vec3 side_y;
  float step_texels;
  float jitter;  // The first step in each prism, as a share of a whole one: above 0, up to 1.
};

/// The nearest hit so far. On a displaced prism `bracket` holds two levels and the signed gaps
/// there, and `t` is an estimate; on the others its x and y are a Hit's `where`.
struct Crossing {
  vec4 bracket;
  float t;
  uint prism;
};

/// A prism in the ray's frame. Each vec3 has one value for each corner.
struct Scan {
  vec3 x;
  vec3 y;
  vec3 z;
  vec3 dx;  // Per unit of w.
  vec3 dy;
  vec3 dz;
  vec3 c0;  // The edge function opposite each corner is c0 + c1 w + c2 w^2.
  vec3 c1;
  vec3 c2;
};

/// The levels at which the ray passes each wall's surface; any may be infinite or NaN.
struct WallLevels {
  vec3 first;
  vec3 second;
};

/// The levels between which a ray lies inside a prism; empty unless `begin` is below `end`.
struct Span {
  float begin;
  float end;
};

float sum3(vec3 v) { return v.x + v.y + v.z; }
float max3(vec3 v) { return max(v.x, max(v.y, v.z)); }
vec3 next3(vec3 v) { return vec3(v.y, v.z, v.x); }

/// A frame around a unit vector (Duff et al. 2017).
mat3 frame_around(vec3 n) {
  float s = n.z < 0.0f ? -1.0f : 1.0f;
  float a = -1.0f / (s + n.z);
  float b = n.x * n.y * a;
  return mat3(vec3(1.0f + s * n.x * n.x * a, s * b, -s * n.x), vec3(b, s + n.y * n.y * a, -n.y), n);
}

Ray make_ray(vec3 origin, vec3 direction, float step_texels, float jitter) {
  mat3 frame = frame_around(direction);
  return Ray(origin, direction, frame[0], frame[1], step_texels, jitter);
}

Scan scan_prism(Ray ray, Prism prism) {
  mat3 corners = prism.corners - mat3(ray.origin, ray.origin, ray.origin);
  Scan s;
  s.x = ray.side_x * corners;
  s.y = ray.side_y * corners;
  s.z = ray.direction * corners;
  s.dx = ray.side_x * prism.rulings;
  s.dy = ray.side_y * prism.rulings;
  s.dz = ray.direction * prism.rulings;

  // A ray that lies in a scanning triangle stays on one level, so w cannot tell its points apart.
  // Such a ray is tilted by a ten-thousandth of a radian, about this prism.
  float middle = 0.5f * (prism.low + prism.high);
  vec3 z = s.z + middle * s.dz;
  vec3 a = vec3(s.x.y - s.x.x, s.y.y - s.y.x, 0.0f) + middle * vec3(s.dx.y - s.dx.x, s.dy.y - s.dy.x, 0.0f);
  vec3 b = vec3(s.x.z - s.x.x, s.y.z - s.y.x, 0.0f) + middle * vec3(s.dx.z - s.dx.x, s.dy.z - s.dy.x, 0.0f);
  a.z = z.y - z.x;
  b.z = z.z - z.x;
  vec3 normal = cross(a, b);
  float across = normal.x * normal.x + normal.y * normal.y;
  if (normal.z * normal.z < 9e-10f * across && (prism.tag & PRISM_KIND_MASK) == PRISM_DISPLACED) {
    vec3 tilt = (z - z.x) * (1e-4f * inversesqrt(across));
    s.x += tilt * normal.x;
    s.y += tilt * normal.y;
  }

  s.c0 = cross(s.x, s.y);
  s.c1 = cross(s.x, s.dy) + cross(s.dx, s.y);
  s.c2 = cross(s.dx, s.dy);
  return s;
}

/// Where the ray pierces the scanning triangle at level w.
vec3 weights_at(Scan s, float w) {
  vec3 edges = s.c0 + w * (s.c1 + w * s.c2);
  return edges * (1.0f / sum3(edges));
}

float distance_at(Scan s, float w, vec3 b) { return dot(b, s.z + w * s.dz); }
vec2 texel_at(Prism prism, vec3 b) { return vec2(dot(b, prism.texel_x), dot(b, prism.texel_y)); }

float ruling_length(Prism prism, vec3 b) {
  return sqrt(max(dot(b, prism.gram_diagonal * b + prism.gram_cross * next3(b)), 1e-12f));
}

/// The ray's signed height above the surface at level w.
float gap_at(Scan s, Prism prism, float w) {
  vec3 b = weights_at(s, w);
  return w * ruling_length(prism, b) - height_at(prism, texel_at(prism, b));
}

/// Where the line between two samples, as in Crossing.bracket, has no gap.
float interpolate_level(vec4 bracket) {
  return bracket.x + (bracket.y - bracket.x) * (bracket.z / (bracket.z - bracket.w));
}

WallLevels wall_levels(Scan s, float overlap) {
  vec3 c0 = s.c0 + overlap * sum3(s.c0);
  vec3 c1 = s.c1 + overlap * sum3(s.c1);
  vec3 c2 = s.c2 + overlap * sum3(s.c2);
  // The form of the quadratic formula that does not cancel. Where there is no real root it gives
  // levels that are no crossings, which merely cut a span in two.
  vec3 root = sqrt(max(c1 * c1 - 4.0f * c0 * c2, vec3(0.0f)));
  vec3 q = -0.5f * (c1 + mix(root, -root, lessThan(c1, vec3(0.0f))));
  return WallLevels(c0 / q, q / c2);
}

/// Whether edge functions, or weights, are those of a point inside the triangle.
bool is_inside(vec3 edges, float overlap) {
  float area = sum3(edges);
  vec3 signed_edges = area < 0.0f ? -edges : edges;
  return min(signed_edges.x, min(signed_edges.y, signed_edges.z)) > -overlap * abs(area);
}

/// A quick test that never rejects a hit: false if, over all levels, one edge function is positive
/// and another negative. It needs only the prism's first members and its tag.
bool may_enter(Ray ray, Prism prism) {
  mat3 low = prism.corners - mat3(ray.origin, ray.origin, ray.origin) + prism.low * prism.rulings;
  mat3 high = low + (prism.high - prism.low) * prism.rulings;
  vec3 x0 = ray.side_x * low;
  vec3 y0 = ray.side_y * low;
  vec3 x1 = ray.side_x * high;
  vec3 y1 = ray.side_y * high;
  // A quadratic lies between its three Bernstein coefficients.
  vec3 first = cross(x0, y0);
  vec3 middle = 0.5f * (cross(x0, y1) + cross(x1, y0));
  vec3 last = cross(x1, y1);
  vec3 least = min(first, min(middle, last));
  vec3 most = max(first, max(middle, last));
  if ((prism.tag & PRISM_KIND_MASK) == PRISM_SEAM) return least.z <= 0.0f && most.z >= 0.0f;
  float margin = 4.0f * PRISM_OVERLAP * sum3(max(most, -least));
  return min(most.x, min(most.y, most.z)) >= -margin || max(least.x, max(least.y, least.z)) <= margin;
}

/// The first span that begins at level w or above.
Span next_span(Scan s, WallLevels walls, float w, float high) {
  // Each turn moves on to a higher one of the six wall levels, or to the top.
  while (true) {
    vec3 ahead = min(mix(vec3(high), walls.first, greaterThan(walls.first, vec3(w))),
                     mix(vec3(high), walls.second, greaterThan(walls.second, vec3(w))));
    float end = min(min(ahead.x, ahead.y), min(ahead.z, high));
    float middle = 0.5f * (w + end);
    if (is_inside(s.c0 + middle * (s.c1 + middle * s.c2), PRISM_OVERLAP)) return Span(w, end);
    if (!(end < high)) return Span(high, high);
    w = end;
  }
}

/// The level of the ray's origin, from one behind it and one ahead, given as in Crossing.bracket
/// with distances for gaps. Distance is nearly linear in w, so the secant method is quick.
float origin_level(Scan s, vec4 bracket) {
  float lowest = min(bracket.x, bracket.y);
  float highest = max(bracket.x, bracket.y);
  float tolerance = 2e-5f * (bracket.w - bracket.z);
  float w = clamp(interpolate_level(bracket), lowest, highest);
  for (int turn = 0;; ++turn) {
    bracket = vec4(bracket.y, w, bracket.w, distance_at(s, w, weights_at(s, w)));
    if (abs(bracket.w) <= tolerance || bracket.z == bracket.w) return w;
    w = clamp(interpolate_level(bracket), lowest, highest);
    if (turn == 4) return w;
  }
}

Crossing march_span(Ray ray, Scan s, Prism prism, uint index, Span span, Crossing nearest) {
  // Put the span in the ray's order, and cut off what lies behind the origin.
  vec3 b_begin = weights_at(s, span.begin);
  vec3 b_end = weights_at(s, span.end);
  vec4 ends = vec4(span.begin, span.end, distance_at(s, span.begin, b_begin),
                   distance_at(s, span.end, b_end));
  if (ends.w < ends.z) ends = vec4(ends.y, ends.x, ends.w, ends.z);
  if (!(ends.w > 0.0f && ends.z < nearest.t)) return nearest;
  float first = ends.z < 0.0f ? origin_level(s, ends) : ends.x;

  // Size the steps, as shares of the span, by the length of its curve in the map.
  vec3 b_middle = weights_at(s, 0.5f * (span.begin + span.end));
  float texels = length(texel_at(prism, b_middle - b_begin)) + length(texel_at(prism, b_end - b_middle));
  float least_step = clamp(ray.step_texels / texels, 1.0f / MAX_STEPS, 0.5f);
  // The gap cannot close faster than this, so a wide gap allows a long step.
  float climb = span.end * ruling_length(prism, b_end) - span.begin * ruling_length(prism, b_begin);
  float step_per_gap = 0.8f / (prism.slope * texels + abs(climb));

  // March. The last sample is the exit itself, or a crossing in the last partial step is lost.
  float rise = ends.y - ends.x;
  float left = (ends.y - first) / rise;
  float step_size = least_step * ray.jitter;
  vec4 bracket = vec4(first, first, 0.0f, gap_at(s, prism, first));
  while (true) {
    while (true) {
      left = max(left - max(step_size, abs(bracket.w) * step_per_gap), 0.0f);
      float w = ends.y - left * rise;
      bracket = vec4(bracket.y, w, bracket.w, gap_at(s, prism, w));
      if ((bracket.z < 0.0f) != (bracket.w < 0.0f)) break;
      if (!(left > 0.0f)) {
        bracket = vec4(0.0f);
        left = 0.0f;
        break;
      }
      step_size = least_step;
    }
    // Only crossings are tested against the cut-out, and through a hole the march goes on.
    if (!HAS_CUTOUTS || bracket.z == bracket.w || is_solid(prism, index, weights_at(s, interpolate_level(bracket)))) break;
    if (!(left > 0.0f)) {
      bracket = vec4(0.0f);
      break;
    }
    step_size = least_step;
  }

  float w = interpolate_level(bracket);
  float t = distance_at(s, w, weights_at(s, w));
  return bracket.z != bracket.w && t > 0.0f && t < nearest.t ? Crossing(bracket, t, index) : nearest;
}

/// The wall that closes the step between two UV islands.
Crossing intersect_seam(Scan s, Prism prism, uint index, WallLevels walls, Crossing nearest) {
  bool first_fits = walls.first.z >= prism.low && walls.first.z <= prism.high;
  bool second_fits = walls.second.z >= prism.low && walls.second.z <= prism.high;
  if (!first_fits && !second_fits) return nearest;
  float w = first_fits ? walls.first.z : walls.second.z;
  int turns = first_fits && second_fits ? 2 : 1;
  do {
    // The point of the edge at this level that is nearest to the ray, and on it for a true root.
    vec2 start = vec2(s.x.x + w * s.dx.x, s.y.x + w * s.dy.x);
    vec2 edge = vec2(s.x.y + w * s.dx.y, s.y.y + w * s.dy.y) - start;
    float along = -dot(start, edge) / dot(edge, edge);
    vec2 miss = start + along * edge;
    vec3 b = vec3(1.0f - along, along, 0.0f);
    float t = distance_at(s, w, b);
    if (abs(along - 0.5f) <= 0.5f + PRISM_OVERLAP && dot(miss, miss) <= 1e-6f * dot(edge, edge) &&
        t > 0.0f && t < nearest.t) {
      float height = w * ruling_length(prism, b);
      vec2 texel = texel_at(prism, b);
      vec2 far_texel = vec2(dot(b, prism.corners[2]), dot(b, prism.rulings[2]));
      if ((height < height_at(prism, texel)) != (height < height_at(prism, far_texel)) &&
          (!HAS_CUTOUTS || is_solid(prism, index, b))) {
        nearest = Crossing(vec4(along, w, 0.0f, 0.0f), t, index);
      }
    }
    w = walls.second.z;
  } while (--turns > 0);
  return nearest;
}

Crossing intersect_flat(Scan s, Prism prism, uint index, Crossing nearest) {
  vec3 b = weights_at(s, 0.0f);
  float t = dot(b, s.z);
  bool hit = is_inside(s.c0, FLAT_OVERLAP) && t > 0.0f && t < nearest.t &&
             (!HAS_CUTOUTS || is_solid(prism, index, b));
  return hit ? Crossing(vec4(b.y, b.z, 0.0f, 0.0f), t, index) : nearest;
}

/// Returns the crossing in this prism if it is nearer than `nearest`, and otherwise `nearest`.
Crossing intersect_prism(Ray ray, Prism prism, uint index, Crossing nearest) {
  Scan s = scan_prism(ray, prism);
  uint kind = prism.tag & PRISM_KIND_MASK;
  if (kind == PRISM_FLAT) return intersect_flat(s, prism, index, nearest);
  WallLevels walls = wall_levels(s, kind == PRISM_SEAM ? 0.0f : PRISM_OVERLAP);
  if (kind == PRISM_SEAM) return intersect_seam(s, prism, index, walls, nearest);

  // A ray may leave a prism and enter it again.
  Span span = next_span(s, walls, prism.low, prism.high);
  if (span.begin < span.end) {
    do {
      nearest = march_span(ray, s, prism, index, span, nearest);
      span = next_span(s, walls, span.end, prism.high);
    } while (span.begin < span.end);
  }
  return nearest;
}

/// Narrows the winning crossing down to a point, by the Illinois method.
Hit refine_crossing(Ray ray, Prism prism, Crossing crossing) {
  vec4 bracket = crossing.bracket;
  if ((prism.tag & PRISM_KIND_MASK) != PRISM_DISPLACED) {
    return Hit(vec2(bracket.x, bracket.y), crossing.t, crossing.prism);
  }
  Scan s = scan_prism(ray, prism);
  float tolerance = 2e-3f * abs(bracket.z - bracket.w);
  float w = interpolate_level(bracket);
  for (int turn = 0;; ++turn) {
    float gap = gap_at(s, prism, w);
    if (abs(gap) <= tolerance) break;
    bracket = (gap < 0.0f) != (bracket.w < 0.0f) ? vec4(bracket.y, w, bracket.w, gap)
                                                 : vec4(bracket.x, w, 0.5f * bracket.z, gap);
    w = interpolate_level(bracket);
    if (turn == 7) break;
  }
  vec3 b = weights_at(s, w);
  return Hit(vec2(b.y, b.z), distance_at(s, w, b), crossing.prism);
}
