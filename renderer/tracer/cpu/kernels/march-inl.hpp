// The march of shaders/intersect.glsl, with a (ray, prism) pair in each lane.
//
// Pairs wait in a pool. All of them take a few steps, those that are done leave, and new ones fill
// the gaps, so lanes stay busy however long a march is. Each step is split into short loops over
// the pool, which lets the processor overlap the cache misses of many pairs.
//
// Promise: a pair's result depends on that pair alone, both ends of every span are sampled, and no
// pair stays for more than a fixed number of steps.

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
        while (next < count && live_ + lanes <= pool_size) {
          const int some =
              std::min({count - next, (pool_size - live_) / lanes * lanes, SpanFinder::capacity});
          finder_.find(batch, pairs, next, some, is_first_span);
          admit(batch, some);
          next += some;
        }
        step_pool(batch, object, old);
        retire(batch.any_hit);
        if (found_.count >= pool_size) finish(batch);
      }
    }
    finish(batch);
  }

 private:
  static constexpr int pool_size = 192;
  /// Packing the pool costs about as much as a step.
  static constexpr int steps_between_retiring = 4;
  /// A crossing is found once it moves by less than this share of the least step.
  static constexpr float tolerance = 1e-2F;
  /// Above its index, a pair's ray counts the times that the pool was packed.
  static constexpr int age_shift = 16;
  static constexpr uint ray_mask = (1U << age_shift) - 1;
  static constexpr int oldest = (MAX_STEPS + 64) / steps_between_retiring;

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

  /// Adds to the pool those of some pairs whose rays pass through their prisms.
  HWY_NOINLINE HWY_FLATTEN void admit(const RayBatch& batch, int count) {
    for (int i = 0; i < count; i += lanes) {
      const SpanFinder::Found& found = finder_[i / lanes];
      const Selection selection(found.enters);
      curves_.pack(live_, found.curve(batch), selection);
      // The first step takes its jitter from `earlier`.
      samples_.set(live_, {selection.packed(found.jitter), 0.0F, 0.0F, 0.0F, 0.0F});
      live_ += selection.count();
    }
  }

  /// Works out where in the map the next samples lie, and how high the rays are there.
  HWY_NOINLINE HWY_FLATTEN void aim(const TileTable& map, int begin) {
    const glm::uvec2 last = map.size() - 1;
    const glm::vec2 size = map.size();
    const auto columns = static_cast<uint>(map.columns());
    const bool is_power_of_two = (last & (last + 1U)) == glm::uvec2(0);
    const auto wrap = [&](Float whole, int axis) HWY_ATTR {
      return is_power_of_two ? Uint(Int(whole)) & last[axis]
                             : wrapped(whole, size[axis], 1 / size[axis], last[axis]);
    };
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
      const Uint x = wrap(corner.x, 0);
      const Uint y = wrap(corner.y, 1);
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
      // Halving overshoots on purpose, which would spoil an estimate that is closing in anyway.
      const Float kept_gap =
          select(abs(gap) < 0.25F * abs(old.last_gap), old.earlier_gap, 0.5F * old.earlier_gap);
      Samples now{select(keeps_earlier, old.earlier, old.last),
                  select(keeps_earlier, kept_gap, old.last_gap), old.next, gap};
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
    const auto prism = load_records<Prism>(batch.scene.prepared.prisms().data(), prisms);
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

  SpanFinder finder_;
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
};
