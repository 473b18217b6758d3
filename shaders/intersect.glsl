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
// This is the intersector for one ray at a time. C++ compiles it too, for picking and as the
// reference for the CPU back end's march. It follows shared/scan.glsl, and the including file
// provides:
//   float height_at(Prism prism, vec2 texel);              the displacement in object units
//   bool is_solid(Prism prism, uint index, vec3 weights);  false inside a cut-out
//
// Loops test at their end, as lavapipe runs a body once more for a test at its start. Each way out
// of a loop sets a result of its own: in Mesa 22, a value that merely outlives its loop is computed
// anew for as long as other lanes go on, and a pixel would then depend on its neighbours.

/// The nearest hit so far. On a displaced prism `bracket` holds two levels and the signed gaps
/// there, and `t` is an estimate; on the others its x and y are a Hit's `where`.
struct Crossing {
  vec4 bracket;
  float t;
  uint prism;
};

/// The levels between which a ray lies inside a prism; empty unless `begin` is below `end`.
struct Span {
  float begin;
  float end;
};

/// The ray's signed height above the surface at level w.
float gap_at(Scan s, Prism prism, float w) {
  vec3 b = weights_at(s, w);
  return w * ruling_length(prism, b) - height_at(prism, texel_at(prism, b));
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
  float least_step = clamp(ray.step_texels / texels, 1.0f / float(MAX_STEPS), 0.5f);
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
    SeamPoint point = seam_point(s, w);
    if (point.is_on_wall && point.t > 0.0f && point.t < nearest.t && is_in_step(prism, point.b, w) &&
        (!HAS_CUTOUTS || is_solid(prism, index, point.b))) {
      nearest = Crossing(vec4(point.b.y, w, 0.0f, 0.0f), point.t, index);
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
  if (kind == PRISM_SEAM) return intersect_seam(s, prism, index, wall_levels(s, 0.0f), nearest);

  // A ray may leave a prism and enter it again. The walls' levels are worked out for each span, as a
  // GPU has too few registers to keep them through the march.
  float from = prism.low;
  do {
    Span span = next_span(s, wall_levels(s, PRISM_OVERLAP), from, prism.high);
    if (span.begin < span.end) nearest = march_span(ray, s, prism, index, span, nearest);
    from = span.begin < span.end ? span.end : prism.high;
  } while (from < prism.high);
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
