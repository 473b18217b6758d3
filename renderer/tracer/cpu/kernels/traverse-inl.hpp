// Finds the prisms along any rays.
//
// A walk with a stack for each ray spends most of its time on mispredicted branches. So this one
// keeps one stack of (ray, node) visits for the whole batch, and takes many at a time: they are
// independent, and a visit has no branch. It finds the leaves in no order. Those whose planes the
// ray passes are the candidates, and each ray then tests its own from near to far.

inline constexpr int node_width = std::max(lanes, 4);

/// False for a ray with a NaN or an infinity, which might pass every test.
HWY_INLINE Bool is_usable(const RayLanes& ray) {
  const vec3 sum = abs(ray.origin) + abs(ray.direction);
  return sum.x + sum.y + sum.z < FAR_AWAY && ray.reach > 0.0F;
}

class Traverser {
 public:
  /// Finds the hits of the listed rays, which have none yet. The list is padded. `sources`, if
  /// given, has for each ray the leaf that it starts on. That is tested first, as it often ends the
  /// ray.
  HWY_NOINLINE HWY_FLATTEN void find_hits(const RayBatch& batch, const uint* rays, int count,
                                          PairTester& tester, const uint* sources = nullptr) {
    if (sources) {
      for (int i = 0; i < count; i += lanes) {
        tester.pairs.add(load(rays + i), gather([&](int lane) { return sources[rays[i + lane]]; }),
                         Selection(first_lanes(count - i) &&
                                   is_usable(load_records<RayLanes>(batch.rays, rays + i))));
      }
      tester.test(batch);
    }
    for (int next = 0; next < count || visits_.count > 0;) {
      for (; next < count && visits_.count < chunk; next += lanes)
        start(batch, rays + next, sources, first_lanes(count - next));
      visit_nodes(batch.scene.bvh.words());
      if (leaves_.count >= chunk) test_planes(batch);
      if (candidates_.count > pair_capacity - most_leaves) test_candidates(batch, tester);
    }
    test_planes(batch);
    test_candidates(batch, tester);
  }

 private:
  /// Visits that are taken from the stack together.
  static constexpr int chunk = 96;
  static constexpr int most_leaves = chunk * (node_width + 1);
  /// After this many rounds, or with this few candidates, all the rest are tested at once.
  static constexpr int most_rounds = 6;
  static constexpr int few_candidates = 48;

  /// A ray as box tests take it.
  struct alignas(64) BoxRay {
    glm::vec3 inverse;
    float reach;
    glm::vec3 offset;
    uint tested_leaf;      ///< Or 0, which no child is.
    glm::uvec4 near_rows;  ///< For each axis, where in a node the planes lie that it meets first.
  };

  struct BoxRayLanes {
    vec4 inverse_reach;
    vec3 offset;
    Uint tested_leaf;
    Uint near_rows[4];
  };

  HWY_INLINE void start(const RayBatch& batch, const uint* rays, const uint* sources,
                        Bool is_valid) {
    const auto ray = load_records<RayLanes>(batch.rays, rays);
    const auto invert = [](Float part)
                            HWY_ATTR { return 1.0F / select(abs(part) < 1e-15F, 1e-15F, part); };
    const vec3 inverse(invert(ray.direction.x), invert(ray.direction.y), invert(ray.direction.z));
    const auto near_row = [](Float part, uint axis) HWY_ATTR {
      return select(part < 0.0F, Uint((2 * axis + 1) * node_width), Uint(2 * axis * node_width));
    };
    store_records(
        BoxRayLanes{{inverse, ray.reach},
                    -ray.origin * inverse,
                    sources ? gather([&](int lane) { return sources[rays[lane]]; }) : Uint(0U),
                    {near_row(inverse.x, 0), near_row(inverse.y, 1), near_row(inverse.z, 2), 0U}},
        box_rays_.data(), rays);
    visits_.add(load(rays), 0U, Selection(is_valid && is_usable(ray)));
  }

  HWY_NOINLINE HWY_FLATTEN void visit_nodes(const float* nodes) {
    const int end = visits_.count;
    visits_.count = std::max(end - chunk, 0);
    int count = 0;
    for (int i = visits_.count; i < end; ++i) {
      const uint index = visits_.rays[i];
      const BoxRay& ray = box_rays_[index];
      for (int part = 0; part < node_width; part += lanes) {
        const float* node = nodes + visits_.prisms[i] + part;
        const auto distance = [&](int axis, uint far) HWY_ATTR {
          return load(node + (ray.near_rows[axis] ^ far)) * ray.inverse[axis] + ray.offset[axis];
        };
        const Float enter = max(max(distance(0, 0), distance(1, 0)), max(distance(2, 0), 0.0F));
        const Float leave = min(min(distance(0, node_width), distance(1, node_width)),
                                min(distance(2, node_width), ray.reach));
        const Uint child = floatBitsToUint(load(node + 6 * node_width));
        const Selection met(enter <= leave && child != ray.tested_leaf);
        store(Uint(index), &children_.rays[count]);
        children_.prisms.pack(count, child, met);
        count += met.count();
      }
    }
    for (int i = 0; i < count; i += lanes) {
      const Uint ray = children_.rays.get(i);
      const Uint child = children_.prisms.get(i);
      const Bool is_valid = first_lanes(count - i);
      const Bool is_leaf = Int(child) < 0;
      visits_.add(ray, child, Selection(is_valid && !is_leaf));
      leaves_.add(ray, child, Selection(is_valid && is_leaf));
    }
  }

  HWY_NOINLINE HWY_FLATTEN void test_planes(const RayBatch& batch) {
    leaves_.pad();
    const int count = std::exchange(leaves_.count, 0);
    for (int i = 0; i < count; i += lanes) {
      const auto ray = load_records<RayLanes>(batch.rays, &leaves_.rays[i]);
      const Uint leaf = leaves_.prisms.get(i);
      const auto planes = load_records<PrismPlanes>(batch.scene.planes.data(),
                                                    each_lane(leaf & WideBvh::index_mask));
      const auto [enter, leave] =
          SceneReader{batch.scene}.clip_to_planes(ray.origin, ray.direction, ray.reach, planes);
      const Selection passes(first_lanes(count - i) && enter <= leave);
      entries_.pack(candidates_.count, enter, passes);
      candidates_.add(leaves_.rays.get(i), leaf, passes);
    }
  }

  /// In each round, every ray tests the nearest of its candidates that lie before its hit.
  HWY_NOINLINE HWY_FLATTEN void test_candidates(const RayBatch& batch, PairTester& tester) {
    int count = std::exchange(candidates_.count, 0);
    for (int round = 1; count > 0; ++round) {
      // A key is a distance with the candidate's place in its lowest bits.
      static_assert(std::has_single_bit(uint{pair_capacity}));
      const auto key_of = [&](int i) {
        return (std::bit_cast<uint>(entries_[i]) & -uint{pair_capacity}) | i;
      };
      for (int i = 0; i < count; ++i) nearest_[candidates_.rays[i]] = ~0U;
      for (int i = 0; i < count; ++i)
        nearest_[candidates_.rays[i]] = std::min(nearest_[candidates_.rays[i]], key_of(i));

      const bool takes_all = round == most_rounds || count <= few_candidates;
      int waiting = 0;
      candidates_.rays.pad(count);
      for (int i = 0; i < count; i += lanes) {
        const Uint ray = candidates_.rays.get(i);
        const Uint leaf = candidates_.prisms.get(i);
        const Float entry = entries_.get(i);
        const Bool is_valid = first_lanes(count - i);
        const Uint nearest = gather([&](int lane) { return nearest_[candidates_.rays[i + lane]]; });
        const Bool is_next =
            takes_all || Int(nearest & uint{pair_capacity - 1}) == lane_index() + i;
        tester.pairs.add(ray, leaf, Selection(is_valid && is_next));
        const Selection waits(is_valid && !is_next);
        keep(waiting, ray, leaf, entry, waits);
      }
      tester.test(batch);

      count = 0;
      candidates_.rays.pad(waiting);
      for (int i = 0; i < waiting; i += lanes) {
        const Float reach =
            gather([&](int lane) { return batch.rays[candidates_.rays[i + lane]].reach; });
        keep(count, candidates_.rays.get(i), candidates_.prisms.get(i), entries_.get(i),
             Selection(first_lanes(waiting - i) && entries_.get(i) <= reach));
      }
    }
  }

  HWY_INLINE void keep(int& count, Uint ray, Uint leaf, Float entry, const Selection& selection) {
    candidates_.rays.pack(count, ray, selection);
    candidates_.prisms.pack(count, leaf, selection);
    entries_.pack(count, entry, selection);
    count += selection.count();
  }

  std::array<BoxRay, wave_paths> box_rays_;
  // In these, a pair's prism is a reference to a node or a leaf.
  Pairs<2 * chunk + layout::BVH_MAX_DEPTH * chunk * node_width> visits_;
  Pairs<chunk * node_width> children_;
  Pairs<most_leaves> leaves_;
  PairList candidates_;
  List<float, pair_capacity> entries_;  ///< Where the candidates' rays enter their planes.
  std::array<uint, wave_paths> nearest_;
};
