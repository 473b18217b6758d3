// The spans in which rays lie inside prisms, as in shaders/intersect.glsl, and the curves that the
// march follows through them.

/// A ray's way through one span, as s runs from 0 to 1. The weights of corners 1 and 2 move away
/// from their first values by (u, v).
struct Curve {
  vec2 u;  ///< The terms in s and s squared, of a numerator,
  vec2 v;
  vec2 area;  ///< and of the denominator, whose constant is 1.
  vec3 x;     ///< The texel coordinate: a constant, and the terms in u and v.
  vec3 y;
  vec3 linear;     ///< The same for the ruling's squared length,
  vec3 quadratic;  ///< with its terms in u u, u v and v v.
  Float level;
  Float rise;
  Float least_step;
  Float step_per_gap;
  Uint ray;
  Uint prism;
};

HWY_INLINE vec2 offset_at(const Curve& curve, Float s) {
  const Float factor = s / (1.0F + s * (curve.area.x + s * curve.area.y));
  return vec2(curve.u.x + s * curve.u.y, curve.v.x + s * curve.v.y) * factor;
}

HWY_INLINE Float ruling_length(const Curve& curve, const vec2& offset) {
  const auto [u, v] = offset;
  return sqrt(max(curve.linear.x +
                      u * (curve.linear.y + u * curve.quadratic.x + v * curve.quadratic.y) +
                      v * (curve.linear.z + v * curve.quadratic.z),
                  1e-12F));
}

HWY_INLINE Curve make_curve(SceneReader& reader, const SceneReader::Scan& scan, const Prism& prism,
                            Float level, Float last_level, const vec3& b_last, float step_texels) {
  const Float rise = last_level - level;
  const vec3 edges = reader.edges_at(scan, level);
  const Float per_area = 1.0F / reader.sum3(edges);
  const vec3 b = edges * per_area;
  const vec3 linear = (scan.c1 + 2.0F * level * scan.c2) * (rise * per_area);
  const vec3 quadratic = scan.c2 * (rise * rise * per_area);
  const vec2 area(reader.sum3(linear), reader.sum3(quadratic));

  const vec2 texel = reader.texel_at(prism, b);
  const vec3& squares = prism.gram_diagonal;
  const vec3& products = prism.gram_cross;
  const vec3 growth =
      2.0F * squares * b + products * reader.next3(b) + reader.next3(reader.next3(products * b));
  Curve curve{.u = vec2(linear.y, quadratic.y) - b.y * area,
              .v = vec2(linear.z, quadratic.z) - b.z * area,
              .area = area,
              .x = {texel.x, prism.texel_x.y - prism.texel_x.x, prism.texel_x.z - prism.texel_x.x},
              .y = {texel.y, prism.texel_y.y - prism.texel_y.x, prism.texel_y.z - prism.texel_y.x},
              .linear = {0.5F * dot(b, growth), growth.y - growth.x, growth.z - growth.x},
              .quadratic = {squares.x + squares.y - products.x,
                            2.0F * squares.x + products.y - products.x - products.z,
                            squares.x + squares.z - products.z},
              .level = level,
              .rise = rise};

  // Size the steps by the length of the curve in the map. The gap cannot close faster than the
  // steepest slope allows, so a wide gap allows a long step.
  const vec2 middle = offset_at(curve, 0.5F);
  const vec2 end(b_last.y - b.y, b_last.z - b.z);
  const auto texels_in = [&](const vec2& move) HWY_ATTR {
    return length(
        vec2(curve.x.y * move.x + curve.x.z * move.y, curve.y.y * move.x + curve.y.z * move.y));
  };
  const Float texels = texels_in(middle) + texels_in(end - middle);
  const Float climb =
      last_level * ruling_length(curve, end) - level * sqrt(max(curve.linear.x, 1e-12F));
  curve.least_step = clamp(step_texels / texels, 1.0F / MAX_STEPS, 0.5F);
  curve.step_per_gap = 0.8F / (prism.slope * texels + abs(climb));
  return curve;
}

struct SpanSearch {
  Float begin;
  Float end;
  Bool is_found;
  Bool has_more;
};

/// The first span that begins at level `from` or above.
HWY_INLINE SpanSearch find_span(SceneReader& reader, const SceneReader::Scan& scan, Float from,
                                Float high) {
  const SceneReader::WallLevels walls = reader.wall_levels(scan, PRISM_OVERLAP);
  std::array<Float, 7> ends{walls.first.x,  walls.first.y,  walls.first.z, walls.second.x,
                            walls.second.y, walls.second.z, high};
  HWY_UNROLL(6)
  for (int i = 0; i < 6; ++i) ends[i] = select(ends[i] > from, min(ends[i], high), high);
  // The shortest network that sorts six values.
  constexpr std::array<std::array<int, 2>, 12> swaps{{{0, 5},
                                                      {1, 3},
                                                      {2, 4},
                                                      {1, 2},
                                                      {3, 4},
                                                      {0, 3},
                                                      {2, 5},
                                                      {0, 1},
                                                      {2, 3},
                                                      {4, 5},
                                                      {1, 2},
                                                      {3, 4}}};
  HWY_UNROLL(12)
  for (const auto [a, b] : swaps)
    std::tie(ends[a], ends[b]) = std::pair(min(ends[a], ends[b]), max(ends[a], ends[b]));

  SpanSearch span{from, high, false, false};
  HWY_UNROLL(7)
  for (int i = 0; i < 7; ++i) {
    if (i == 4 && !any_lane(from < high)) break;
    const Bool is_inside =
        from < ends[i] &&
        reader.is_inside(reader.edges_at(scan, 0.5F * (from + ends[i])), PRISM_OVERLAP);
    const Bool is_first = is_inside && !span.is_found;
    span = {select(is_first, from, span.begin), select(is_first, ends[i], span.end),
            span.is_found || is_inside, span.has_more || (is_inside && span.is_found)};
    from = ends[i];
  }
  return span;
}

/// As origin_level in intersect.glsl.
HWY_INLINE Float origin_level(SceneReader& reader, const SceneReader::Scan& scan, vec4 bracket,
                              Bool is_open) {
  const Float lowest = min(bracket.x, bracket.y);
  const Float highest = max(bracket.x, bracket.y);
  const Float close_enough = 2e-5F * (bracket.w - bracket.z);
  Float level = clamp(reader.interpolate_level(bracket), lowest, highest);
  for (int turn = 0; turn < 5 && any_lane(is_open); ++turn) {
    bracket = {bracket.y, level, bracket.w,
               reader.distance_at(scan, level, reader.weights_at(scan, level))};
    is_open = is_open && abs(bracket.w) > close_enough && bracket.z != bracket.w;
    level = select(is_open, clamp(reader.interpolate_level(bracket), lowest, highest), level);
  }
  return level;
}

/// Works in short loops, in which the processor overlaps the divisions and roots of several
/// vectors.
class SpanFinder {
 public:
  static constexpr int capacity = 64;

  /// A vector of pairs.
  struct Found {
    HWY_INLINE Curve curve(const RayBatch& batch) const {
      SceneReader reader{batch.scene};
      Curve result = make_curve(reader, scan, reader.load_prism(prism), first_level, last_level,
                                last_weights, batch.step_texels);
      result.ray = ray;
      result.prism = prism;
      return result;
    }

    SceneReader::Scan scan;
    Uint ray;
    Uint prism;
    Float reach;
    Float jitter;
    Float first_level;  ///< These two begin as the levels to search, and end in the ray's order.
    Float last_level;
    vec3 last_weights;
    Bool enters;
  };

  /// Finds the next span of `count` pairs from `first` on. Pairs with yet another span are added to
  /// the list, whose count must be no more than `first`.
  HWY_INLINE void find(const RayBatch& batch, PairList& pairs, int first, int count,
                       bool is_first_span) {
    const std::span found(found_.data(), divide_up(count, lanes));
    scan(batch, pairs, first, count, is_first_span);
    find_spans(batch, pairs, found);
    orient(batch, found);
  }

  HWY_INLINE const Found& operator[](int vector) const { return found_[vector]; }

 private:
  HWY_NOINLINE HWY_FLATTEN void scan(const RayBatch& batch, PairList& pairs, int first, int count,
                                     bool is_first_span) {
    SceneReader reader{batch.scene};
    for (int i = 0; i < count; i += lanes) {
      const auto ray = load_records<RayLanes>(batch.rays, &pairs.rays[first + i]);
      const auto prism =
          load_records<Prism>(batch.scene.prepared.prisms().data(), &pairs.prisms[first + i]);
      Found& found = found_[i / lanes];
      found.scan = reader.scan_prism(reader.make_ray(ray.origin, ray.direction, 0.0F, 0.0F), prism);
      found.ray = pairs.rays.get(first + i);
      found.prism = pairs.prisms.get(first + i);
      found.reach = ray.reach;
      found.jitter = ray.jitter;
      found.first_level = is_first_span ? prism.low : resume_levels_.get(first + i);
      found.last_level = prism.high;
      found.enters = first_lanes(count - i);
    }
  }

  HWY_NOINLINE HWY_FLATTEN void find_spans(const RayBatch& batch, PairList& pairs,
                                           std::span<Found> all) {
    SceneReader reader{batch.scene};
    for (Found& found : all) {
      const SpanSearch span = find_span(reader, found.scan, found.first_level, found.last_level);
      if (any_lane(span.has_more)) {
        const Selection again(found.enters && span.has_more);
        resume_levels_.pack(pairs.count, span.end, again);
        pairs.add(found.ray, found.prism, again);
      }
      found.first_level = span.begin;
      found.last_level = span.end;
      found.enters = found.enters && span.is_found;
    }
  }

  /// Puts each span in its ray's order, and cuts off what lies behind the origin.
  HWY_NOINLINE HWY_FLATTEN static void orient(const RayBatch& batch, std::span<Found> all) {
    SceneReader reader{batch.scene};
    for (Found& found : all) {
      const SceneReader::Scan& scan = found.scan;
      const vec3 b_begin = reader.weights_at(scan, found.first_level);
      const vec3 b_end = reader.weights_at(scan, found.last_level);
      vec4 ends(found.first_level, found.last_level,
                reader.distance_at(scan, found.first_level, b_begin),
                reader.distance_at(scan, found.last_level, b_end));
      const Bool descends = ends.w < ends.z;
      ends = select(descends, vec4(ends.y, ends.x, ends.w, ends.z), ends);
      found.enters = found.enters && ends.w > 0.0F && ends.z <= found.reach;
      found.last_weights = select(descends, b_begin, b_end);
      found.last_level = ends.y;
      found.first_level = ends.x;
      if (const Bool starts_inside = found.enters && ends.z < 0.0F; any_lane(starts_inside)) {
        found.first_level =
            select(starts_inside, origin_level(reader, scan, ends, starts_inside), ends.x);
      }
    }
  }

  std::array<Found, capacity / lanes> found_;
  List<float, pair_capacity> resume_levels_;
};
