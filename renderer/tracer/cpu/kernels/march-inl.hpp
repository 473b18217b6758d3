// The march of shaders/intersect.glsl, with a (ray, prism) pair in each lane.
//
// Pairs wait in a pool. All of them take a few steps, those that are done leave, and new ones fill
// the gaps, so lanes stay busy however long a march is. Each step is split into short loops over
// the pool, which lets the processor overlap the cache misses of many pairs.
//
// Promise: a pair's result depends on that pair alone, both ends of every span are sampled, and no
// pair stays for more than a fixed number of steps.

/// What one call finds hits for. Pairs name their rays by index.
struct RayBatch {
  const HostScene& scene;
  RayQuery* rays;
  layout::Hit* hits;
  float step_texels;
  bool any_hit;

  /// Keeps the nearer of a ray's hits, and of two equally near the first prism's, so that the order
  /// of the pairs does not matter. Any hit may do, and then ends the ray.
  HWY_INLINE void report(Bool is_hit, const uint* ray_indices, const Hit& found) const {
    std::array<layout::Hit, lanes> each;
    store_records(found, each.data(), Consecutive{0});
    for (uint rest = lane_bits(is_hit); rest != 0; rest &= rest - 1) {
      const layout::Hit& hit = each[std::countr_zero(rest)];
      const uint ray = ray_indices[std::countr_zero(rest)];
      if (hit.t < rays[ray].reach || (hit.t == rays[ray].reach && hit.prism < hits[ray].prism)) {
        hits[ray] = hit;
        rays[ray].reach = any_hit ? -1 : hit.t;
      }
    }
  }
};

/// (Ray, prism) pairs.
template <int Capacity>
struct Pairs {
  HWY_INLINE void add(Uint ray, Uint prism, const Selection& selection) {
    rays.pack(count, ray, selection);
    prisms.pack(count, prism, selection);
    count += selection.count();
  }

  HWY_INLINE void pad() {
    rays.pad(count);
    prisms.pad(count);
  }

  List<uint, Capacity> rays;
  List<uint, Capacity> prisms;
  int count = 0;
};

/// The most pairs that are handed on at once.
inline constexpr int pair_capacity = 2 * wave_paths;
using PairList = Pairs<pair_capacity>;

class Marcher {
 public:
  /// Finds the hits of pairs whose prisms are displaced, and all belong to `object`. It uses the
  /// list up.
  HWY_FLATTEN void march(const RayBatch& batch, const HostScene::Object& object, PairList& pairs) {
    // A ray may leave a prism and enter it again; such a pair comes back for its next span.
    for (bool is_first_span = true; pairs.count > 0; is_first_span = false) {
      pairs.pad();
      const int count = std::exchange(pairs.count, 0);
      for (int next = 0; next < count || live_ > 0;) {
        const int old = live_;
        for (; next < count && live_ + lanes <= pool_size; next += lanes)
          admit(batch, pairs, next, first_lanes(count - next), is_first_span);
        step_pool(batch, object, old);
        retire(batch.any_hit);
        if (found_.count >= pool_size) finish(batch);
      }
    }
    finish(batch);
  }

 private:
  static constexpr int pool_size = 128;
  /// Packing the pool costs about as much as a step.
  static constexpr int steps_between_retiring = 3;
  /// A crossing is found once it moves by less than this share of the least step.
  static constexpr float tolerance = 1e-2F;
  /// Above its index, a pair's ray counts the times that the pool was packed.
  static constexpr int age_shift = 16;
  static constexpr uint ray_mask = (1U << age_shift) - 1;
  static constexpr int oldest = (MAX_STEPS + 64) / steps_between_retiring;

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

  /// The last two samples, and where the next will be. A gap is 0 only before its sample. Once the
  /// gaps differ in sign they always will, and the steps are those of the Illinois method.
  struct Samples {
    Float earlier;
    Float earlier_gap;
    Float last;
    Float last_gap;
    Float next;

    HWY_INLINE Bool is_bracket() const { return earlier_gap * last_gap < 0.0F; }
  };

  /// A step in progress.
  struct Probe {
    vec2 weight;  ///< Of the filter.
    Float height;
  };

  struct SpanSearch {
    Float begin;
    Float end;
    Bool is_found;
    Bool has_more;
  };

  /// The first span that begins at level `from` or above.
  static HWY_INLINE SpanSearch find_span(SceneReader& reader, const SceneReader::Scan& scan,
                                         Float from, Float high) {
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
  static HWY_INLINE Float origin_level(SceneReader& reader, const SceneReader::Scan& scan,
                                       vec4 bracket, Bool is_open) {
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

  static HWY_INLINE Curve make_curve(SceneReader& reader, const SceneReader::Scan& scan,
                                     const Prism& prism, Float level, Float last_level,
                                     const vec3& b_last, float step_texels) {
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
    Curve curve{
        .u = vec2(linear.y, quadratic.y) - b.y * area,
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

  static HWY_INLINE vec2 offset_at(const Curve& curve, Float s) {
    const Float factor = s / (1.0F + s * (curve.area.x + s * curve.area.y));
    return vec2(curve.u.x + s * curve.u.y, curve.v.x + s * curve.v.y) * factor;
  }

  static HWY_INLINE Float ruling_length(const Curve& curve, const vec2& offset) {
    const auto [u, v] = offset;
    return sqrt(max(curve.linear.x +
                        u * (curve.linear.y + u * curve.quadratic.x + v * curve.quadratic.y) +
                        v * (curve.linear.z + v * curve.quadratic.z),
                    1e-12F));
  }

  /// Adds to the pool those of a vector of pairs whose rays pass through their prisms. Pairs with
  /// another span go back to the start of the list.
  HWY_NOINLINE HWY_FLATTEN void admit(const RayBatch& batch, PairList& pairs, int first,
                                      Bool is_valid, bool is_first_span) {
    SceneReader reader{batch.scene};
    const Uint ray_index = pairs.rays.get(first);
    const Uint prism_index = pairs.prisms.get(first);
    const auto ray = load_records<RayLanes>(batch.rays, &pairs.rays[first]);
    const auto prism = load_records<Prism>(batch.scene.stage.prisms().data(), &pairs.prisms[first]);
    const SceneReader::Scan scan =
        reader.scan_prism(reader.make_ray(ray.origin, ray.direction, 0.0F, 0.0F), prism);
    const SpanSearch span =
        find_span(reader, scan, is_first_span ? prism.low : resume_levels_.get(first), prism.high);
    if (any_lane(span.has_more)) {
      const Selection again(is_valid && span.has_more);
      resume_levels_.pack(pairs.count, span.end, again);
      pairs.add(ray_index, prism_index, again);
    }

    // Put the span in the ray's order, and cut off what lies behind the origin.
    const vec3 b_begin = reader.weights_at(scan, span.begin);
    const vec3 b_end = reader.weights_at(scan, span.end);
    vec4 ends(span.begin, span.end, reader.distance_at(scan, span.begin, b_begin),
              reader.distance_at(scan, span.end, b_end));
    const Bool descends = ends.w < ends.z;
    ends = select(descends, vec4(ends.y, ends.x, ends.w, ends.z), ends);
    const Bool enters = is_valid && span.is_found && ends.w > 0.0F && ends.z <= ray.reach;
    const Bool starts_inside = enters && ends.z < 0.0F;
    Float level = ends.x;
    if (any_lane(starts_inside))
      level = select(starts_inside, origin_level(reader, scan, ends, starts_inside), level);

    Curve curve = make_curve(reader, scan, prism, level, ends.y, select(descends, b_begin, b_end),
                             batch.step_texels);
    curve.ray = ray_index;
    curve.prism = prism_index;
    const Selection selection(enters);
    curves_.pack(live_, curve, selection);
    // The first step takes its jitter from `earlier`.
    samples_.set(live_, {selection.packed(ray.jitter), 0.0F, 0.0F, 0.0F, 0.0F});
    live_ += selection.count();
  }

  /// Works out where in the map the next samples lie, and how high the rays are there.
  HWY_NOINLINE HWY_FLATTEN void aim(const TileTable& map, int begin) {
    const glm::uvec2 last = map.size() - 1;
    const glm::vec2 size = map.size();
    const auto columns = static_cast<uint>(map.columns());
    int edges = 0;
    for (int i = begin, end = live_; i < end; i += lanes) {
      const Curve curve = curves_.get(i);
      const Float s = samples_.get(i).next;
      const vec2 offset = offset_at(curve, s);
      const vec2 texel(curve.x.x + curve.x.y * offset.x + curve.x.z * offset.y,
                       curve.y.x + curve.y.y * offset.x + curve.y.z * offset.y);
      const vec2 corner = floor(texel);
      probes_.set(i,
                  {texel - corner, (curve.level + s * curve.rise) * ruling_length(curve, offset)});

      // In a tile's last row or column, the filter reads other tiles too.
      const Uint x = wrapped(corner.x, size.x, 1 / size.x, last.x);
      const Uint y = wrapped(corner.y, size.y, 1 / size.y, last.y);
      const Bool is_edge = x == min(x | tile_mask, last.x) || y == min(y | tile_mask, last.y);
      store((y >> TILE_SHIFT) * columns + (x >> TILE_SHIFT), &tiles_[i]);
      store(select(is_edge, 0U, ((y & tile_mask) << TILE_SHIFT) | (x & tile_mask)), &offsets_[i]);
      store((y << 16) | x, &texels_[i]);
      const Selection selection(is_edge);
      edges_.pack(edges, Uint(lane_index() + i), selection);
      edges += selection.count();
    }
    edge_count_ = edges;
  }

  HWY_NOINLINE void fetch(const TileTable& map, int begin) {
    const float* const* tiles = map.tiles();
    for (int first = begin, end = live_; first < end; first += lanes) {
      HWY_UNROLL(16)
      for (int i = 0; i < lanes; ++i) {
        const float* texel = tiles[tiles_[first + i]] + offsets_[first + i];
        std::memcpy(&quads_[first + i].x, texel, 2 * sizeof(float));
        std::memcpy(&quads_[first + i].z, texel + TILE_SIDE, 2 * sizeof(float));
      }
    }
    const glm::uvec2 size = map.size();
    for (int i = 0; i < edge_count_; ++i) {
      const uint x = texels_[edges_[i]] & 0xFFFFU;
      const uint y = texels_[edges_[i]] >> 16U;
      const uint right = x + 1 == size.x ? 0 : x + 1;
      const uint above = y + 1 == size.y ? 0 : y + 1;
      quads_[edges_[i]] = {map.at(x, y), map.at(right, y), map.at(x, above), map.at(right, above)};
    }
  }

  HWY_INLINE Float gap_at(const HostScene::Object& object, int first) const {
    const Probe probe = probes_.get(first);
    const auto quad = load_records<vec4>(quads_.data(), Consecutive{first});
    const Float value = mix(mix(quad.x, quad.y, probe.weight.x),
                            mix(quad.z, quad.w, probe.weight.x), probe.weight.y);
    const Float gap = probe.height - (value * object.scale + object.bias);
    // Never 0, and large enough that the product of two has a sign.
    return gap + copy_sign(1e-16F, gap);
  }

  /// The last sample is the exit itself, or a crossing in the last partial step is lost.
  static HWY_INLINE Float step_on(const Curve& curve, Float from, Float gap, Float least_step) {
    const Float next = from + max(abs(gap) * curve.step_per_gap, least_step);
    return select(next < 1.0F, next, 1.0F);
  }

  HWY_NOINLINE HWY_FLATTEN void take_first_samples(const HostScene::Object& object, int begin) {
    for (int i = begin, end = live_; i < end; i += lanes) {
      const Curve curve = curves_.get(i);
      const Float gap = gap_at(object, i);
      samples_.set(i, {0.0F, gap, 0.0F, gap,
                       step_on(curve, 0.0F, gap, curve.least_step * samples_.get(i).earlier)});
    }
  }

  template <bool NotesCrossings>
  HWY_NOINLINE HWY_FLATTEN void take_samples(const HostScene::Object& object) {
    for (int i = 0, end = live_; i < end; i += lanes) {
      const Curve curve = curves_.get(i);
      const Samples old = samples_.get(i);
      const Float gap = gap_at(object, i);
      const Bool keeps_earlier = old.is_bracket() && gap * old.last_gap > 0.0F;
      Samples now{select(keeps_earlier, old.earlier, old.last),
                  select(keeps_earlier, 0.5F * old.earlier_gap, old.last_gap), old.next, gap};
      now.next = select(now.is_bracket(),
                        now.last + (now.earlier - now.last) * (gap / (gap - now.earlier_gap)),
                        step_on(curve, now.last, gap, curve.least_step));
      samples_.set(i, now);
      if constexpr (NotesCrossings) {
        const Selection selection(first_lanes(end - i) && now.is_bracket() && !old.is_bracket());
        crossings_.pack(crossing_count_, Uint(lane_index() + i), selection);
        crossing_count_ += selection.count();
      }
    }
  }

  /// The weights and the distance at which rays pass these levels of their prisms.
  struct Point {
    Prism prism;
    vec3 b;
    Float t;
  };

  static HWY_INLINE Point point_at(const RayBatch& batch, const uint* rays, const uint* prisms,
                                   Float level) {
    SceneReader reader{batch.scene};
    const auto ray = load_records<RayLanes>(batch.rays, rays);
    const auto prism = load_records<Prism>(batch.scene.stage.prisms().data(), prisms);
    const SceneReader::Scan scan =
        reader.scan_prism(reader.make_ray(ray.origin, ray.direction, 0.0F, 0.0F), prism);
    const vec3 b = reader.weights_at(scan, level);
    return {prism, b, reader.distance_at(scan, level, b)};
  }

  /// Only crossings are tested against the cut-out, and through a hole the march goes on.
  HWY_NOINLINE HWY_FLATTEN void pass_through_holes(const RayBatch& batch) {
    const int count = std::exchange(crossing_count_, 0);
    crossings_.pad(count);
    for (int first = 0; first < count; first += lanes) {
      const uint* places = &crossings_[first];
      const Curve curve = curves_.gather(places);
      Samples samples = samples_.gather(places);
      const Point point =
          point_at(batch, each_lane(curve.ray & ray_mask).data(), each_lane(curve.prism).data(),
                   curve.level + samples.next * curve.rise);
      const Bool is_hole = !SceneReader{batch.scene}.is_solid(point.prism, curve.prism, point.b);
      samples.earlier_gap = select(is_hole, samples.last_gap, samples.earlier_gap);
      samples.next = select(
          is_hole, step_on(curve, samples.last, samples.last_gap, curve.least_step), samples.next);
      samples_.scatter(places, samples);
    }
  }

  /// The pairs from `first_new` on have had no sample yet.
  HWY_INLINE void step_pool(const RayBatch& batch, const HostScene::Object& object, int first_new) {
    const TileTable& map = *object.heights;
    aim(map, first_new);
    fetch(map, first_new);
    take_first_samples(object, first_new);
    for (int step = 0; step < steps_between_retiring; ++step) {
      aim(map, 0);
      fetch(map, 0);
      if (object.has_holes) {
        take_samples<true>(object);
        pass_through_holes(batch);
      } else {
        take_samples<false>(object);
      }
    }
  }

  /// Takes the pairs that are done out of the pool, and keeps those that have crossed the surface.
  HWY_NOINLINE HWY_FLATTEN void retire(bool any_hit) {
    int kept = 0;
    for (int i = 0, end = live_; i < end; i += lanes) {
      Curve curve = curves_.get(i);
      const Samples samples = samples_.get(i);
      curve.ray += 1U << age_shift;
      const Bool is_valid = first_lanes(end - i);
      const Bool is_bracket = samples.is_bracket();
      const Bool is_rough =
          !any_hit && abs(samples.next - samples.last) > tolerance * curve.least_step;
      const Bool goes_on = is_valid && Int(curve.ray) < (oldest << age_shift) &&
                           ((is_bracket && is_rough) || (!is_bracket && samples.last < 1.0F));

      const Selection found(is_valid && is_bracket && !goes_on);
      found_levels_.pack(found_.count, curve.level + samples.next * curve.rise, found);
      found_.add(curve.ray & ray_mask, curve.prism, found);
      const Selection staying(goes_on);
      curves_.pack(kept, curve, staying);
      samples_.pack(kept, samples, staying);
      kept += staying.count();
    }
    live_ = kept;
  }

  HWY_NOINLINE HWY_FLATTEN void finish(const RayBatch& batch) {
    found_.pad();
    const int count = std::exchange(found_.count, 0);
    for (int i = 0; i < count; i += lanes) {
      const Point point = point_at(batch, &found_.rays[i], &found_.prisms[i], found_levels_.get(i));
      batch.report(first_lanes(count - i) && point.t > 0.0F, &found_.rays[i],
                   {{point.b.y, point.b.z}, point.t, found_.prisms.get(i)});
    }
  }

  Columns<Curve, pool_size> curves_{};
  Columns<Samples, pool_size> samples_{};
  int live_ = 0;

  // One step's working memory.
  Columns<Probe, pool_size> probes_;
  List<uint, pool_size> tiles_;
  List<uint, pool_size> offsets_;
  List<uint, pool_size> texels_;
  alignas(vector_alignment) std::array<glm::vec4, pool_size + most_lanes> quads_;
  List<uint, pool_size + most_lanes> edges_;
  int edge_count_ = 0;
  List<uint, pool_size> crossings_;
  int crossing_count_ = 0;

  Pairs<2 * pool_size> found_;
  List<float, 2 * pool_size> found_levels_;
  List<float, pair_capacity> resume_levels_;
};
