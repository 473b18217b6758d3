// What traversals hand to the tests of prisms.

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
