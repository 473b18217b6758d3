// Finds the hits of (ray, leaf) pairs, whatever their prisms' kinds.

class PairTester {
 public:
  /// Its prisms are references to leaves, as WideBvh has them.
  PairList pairs;

  /// Uses `pairs` up.
  HWY_NOINLINE HWY_FLATTEN void test(const RayBatch& batch) {
    if (split_off(PRISM_FLAT << WideBvh::kind_shift, PRISM_SEAM << WideBvh::kind_shift))
      test_flat(batch);
    if (split_off(PRISM_SEAM << WideBvh::kind_shift, (PRISM_SEAM + 1) << WideBvh::kind_shift))
      test_seams(batch);
    // The march reads one map at a time. An object's prisms are consecutive.
    static_assert(PRISM_DISPLACED == 0);
    while (pairs.count > 0) {
      const int object =
          geometry::object_of(batch.scene.prepared.prisms()[pairs.prisms[0] & WideBvh::index_mask]);
      split_off(object > 0 ? batch.scene.objects[object - 1].end_prism : 0,
                batch.scene.objects[object].end_prism);
      marcher_.march(batch, batch.scene.objects[object], alike_);
    }
  }

 private:
  /// Moves the pairs whose kind and index lie from `begin` to `end` to `alike_`, as plain indices.
  /// Returns whether there are any.
  HWY_INLINE bool split_off(uint begin, uint end) {
    alike_.count = 0;
    const int count = std::exchange(pairs.count, 0);
    for (int i = 0; i < count; i += lanes) {
      const Uint ray = pairs.rays.get(i);
      const Uint leaf = pairs.prisms.get(i);
      const Bool is_valid = first_lanes(count - i);
      const Bool belongs = leaf - (WideBvh::leaf_bit | begin) < end - begin;
      alike_.add(ray, leaf & WideBvh::index_mask, Selection(is_valid && belongs));
      pairs.add(ray, leaf, Selection(is_valid && !belongs));
    }
    alike_.pad();
    return alike_.count > 0;
  }

  struct Scanned {
    Prism prism;
    SceneReader::Scan scan;
  };

  HWY_INLINE Scanned scan_pairs(const RayBatch& batch, int first) {
    SceneReader reader{batch.scene};
    const auto ray = load_records<RayLanes>(batch.rays, &alike_.rays[first]);
    const auto prism =
        load_records<Prism>(batch.scene.prepared.prisms().data(), &alike_.prisms[first]);
    return {prism,
            reader.scan_prism(reader.make_ray(ray.origin, ray.direction, 0.0F, 0.0F), prism)};
  }

  HWY_NOINLINE HWY_FLATTEN void test_flat(const RayBatch& batch) {
    SceneReader reader{batch.scene};
    for (int i = 0; i < alike_.count; i += lanes) {
      const auto [prism, scan] = scan_pairs(batch, i);
      const vec3 b = scan.c0 / reader.sum3(scan.c0);
      const Float t = dot(b, scan.z);
      Bool is_hit =
          first_lanes(alike_.count - i) && reader.is_inside(scan.c0, FLAT_OVERLAP) && t > 0.0F;
      if (batch.scene.features.cutouts)
        is_hit = is_hit && reader.is_solid(prism, alike_.prisms.get(i), b);
      batch.report(is_hit, &alike_.rays[i], {{b.y, b.z}, t, alike_.prisms.get(i)});
    }
  }

  HWY_NOINLINE HWY_FLATTEN void test_seams(const RayBatch& batch) {
    SceneReader reader{batch.scene};
    for (int i = 0; i < alike_.count; i += lanes) {
      const auto [prism, scan] = scan_pairs(batch, i);
      const SceneReader::WallLevels walls = reader.wall_levels(scan, 0);
      for (const Float level : {walls.first.z, walls.second.z}) {
        const SceneReader::SeamPoint point = reader.seam_point(scan, level);
        Bool is_hit = first_lanes(alike_.count - i) && level >= prism.low && level <= prism.high &&
                      point.is_on_wall && point.t > 0.0F;
        if (!any_lane(is_hit)) continue;
        is_hit = is_hit && reader.is_in_step(prism, point.b, level);
        if (batch.scene.features.cutouts)
          is_hit = is_hit && reader.is_solid(prism, alike_.prisms.get(i), point.b);
        batch.report(is_hit, &alike_.rays[i], {{point.b.y, level}, point.t, alike_.prisms.get(i)});
      }
    }
  }

  PairList alike_;
  Marcher marcher_;
};
