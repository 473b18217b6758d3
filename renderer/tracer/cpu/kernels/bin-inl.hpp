// Finds the prisms along the rays of a pinhole camera, without a walk for each ray.
//
// One walk finds the leaves that a tile of the picture can see. Each is then scanned over its box
// on the screen, a packet of neighbouring rays at a time. Seen from the eye, one over the depth of
// a plane is linear on the screen, so a ray is tested against a prism's planes with no division.

/// The rays of a tile, in rows of `columns` packets; each sample has `rows` of them.
struct CameraRays {
  const layout::TraceConstants& wave;
  int columns;
  int rows;
  int samples;
  float spread;  ///< How far a ray may lie from its pixel's centre, in pixels.

  HWY_INLINE int packets() const { return columns * rows * samples; }
};

class Binner {
 public:
  /// Returns false, and does nothing, if the tile sees so many prisms that walking is quicker.
  HWY_NOINLINE HWY_FLATTEN bool find_hits(const RayBatch& batch, const CameraRays& camera,
                                          PairTester& tester) {
    const layout::TraceConstants& wave = camera.wave;
    const glm::vec2 size(wave.region.z, wave.region.w);
    const glm::vec2 offset = (glm::vec2(wave.region) + 0.5F * size - wave.centre) * wave.pixel_size;
    middle_ = wave.forward + offset.x * wave.right - offset.y * wave.up;
    if (!std::isfinite(glm::compAdd(glm::abs(wave.eye) + glm::abs(middle_)))) return false;
    if (!find_leaves(batch.scene.bvh.words(), wave,
                     (0.5F * size + camera.spread) * wave.pixel_size))
      return false;
    if (leaf_count_ == 0) return true;

    place_rays(batch, camera, offset);
    leaves_.pad(leaf_count_);
    for (int first = 0; first < leaf_count_; first += lanes) {
      project_leaves(batch.scene, camera, first);
      for (int i = 0; i < std::min(lanes, leaf_count_ - first); ++i) {
        if (entry_count_ + camera.packets() > most_entries) test_entries(batch, camera, tester);
        scan_leaf(camera, first + i, i);
      }
    }
    test_entries(batch, camera, tester);
    return true;
  }

 private:
  static constexpr int most_packets = wave_paths / lanes;
  static constexpr int most_leaves = 4096;
  static constexpr int most_entries = 24 * most_packets;
  /// A key is one over a depth, with its leaf's place in the lowest bits. 0 is none.
  static constexpr uint leaf_mask = most_leaves - 1;
  static constexpr int plane_count = 5;

  /// The leaves whose boxes reach into the tile's frustum, which is this wide at depth 1.
  HWY_INLINE bool find_leaves(const float* nodes, const layout::TraceConstants& wave,
                              glm::vec2 half) {
    const glm::vec3 across = wave.right - glm::dot(middle_, wave.right) * wave.forward;
    const glm::vec3 upward = wave.up - glm::dot(middle_, wave.up) * wave.forward;
    const std::array<glm::vec3, 4> sides{
        half.x * wave.forward + across, half.x * wave.forward - across,
        half.y * wave.forward + upward, half.y * wave.forward - upward};
    List<uint, layout::BVH_MAX_DEPTH * node_width> stack;
    stack[0] = 0;
    leaf_count_ = 0;
    for (int top = 1; top > 0;) {
      if (leaf_count_ + node_width > most_leaves) return false;
      const float* node = nodes + stack[--top];
      for (const float* part = node; part < node + node_width; part += lanes) {
        Bool is_seen = load(part) <= load(part + node_width);
        for (const glm::vec3& side : sides) {
          const auto farthest = [&](int axis) HWY_ATTR {
            return (load(part + (2 * axis + (side[axis] > 0 ? 1 : 0)) * node_width) -
                    wave.eye[axis]) *
                   side[axis];
          };
          is_seen = is_seen && farthest(0) + farthest(1) + farthest(2) >= 0.0F;
        }
        const Uint child = floatBitsToUint(load(part + 6 * node_width));
        const Selection leaves(is_seen && Int(child) < 0);
        const Selection inner(is_seen && !(Int(child) < 0));
        leaves_.pack(leaf_count_, child, leaves);
        leaf_count_ += leaves.count();
        stack.pack(top, child, inner);
        top += inner.count();
      }
    }
    return true;
  }

  /// A packet's rays, as seen from the eye.
  struct Packet {
    vec2 place;      ///< At depth 1, from the tile's middle.
    Float length;    ///< Of the ray up to depth 1.
    Float nearness;  ///< One over the depth of its hit, or of its reach.
    Uint next_key;   ///< The nearest candidate that is still to be tested.
    Uint tested_key;
  };

  HWY_INLINE void place_rays(const RayBatch& batch, const CameraRays& camera, glm::vec2 offset) {
    const layout::TraceConstants& wave = camera.wave;
    for (int i = 0; i < camera.packets(); ++i) {
      const auto ray = load_records<RayLanes>(batch.rays, Consecutive{i * lanes});
      const Float length = 1.0F / dot(ray.direction, wave.forward);
      packets_[i] = {
          .place =
              vec2(dot(ray.direction, wave.right), -dot(ray.direction, wave.up)) * length - offset,
          .length = length,
          .nearness = select(is_usable(ray), length / ray.reach, FAR_AWAY),
          .next_key = 0U};
    }
  }

  /// Some leaves on the screen.
  struct Projected {
    Int left, right, top, bottom;  ///< In packets and rows.
    /// One over each plane's depth: at the tile's middle, and its slopes.
    vec3 planes[plane_count];
    /// 0 for a plane through which rays enter, and otherwise far above any nearness.
    Float exits[plane_count];
  };

  HWY_INLINE void project_leaves(const HostScene& scene, const CameraRays& camera, int first) {
    const layout::TraceConstants& wave = camera.wave;
    const auto indices = each_lane(leaves_.get(first) & WideBvh::index_mask);
    const auto prism = load_records<Prism>(scene.prepared.prisms().data(), indices);
    const Bool is_seam = (prism.tag & PRISM_KIND_MASK) == PRISM_SEAM;
    const mat3 to_view(wave.right, -wave.up, wave.forward);
    vec2 low(FAR_AWAY);
    vec2 high(-FAR_AWAY);
    Float nearest = FAR_AWAY;
    HWY_UNROLL(3)
    for (int i = 0; i < 3; ++i) {
      const Bool repeats = i == 2 && is_seam;
      const vec3 corner =
          (select(repeats, prism.corners[1], prism.corners[i]) - wave.eye) * to_view;
      const vec3 ruling = select(repeats, prism.rulings[1], prism.rulings[i]) * to_view;
      for (const Float level : {prism.low, prism.high}) {
        const vec3 point = corner + level * ruling;
        const vec2 place = vec2(point.x, point.y) / point.z;
        low = {min(low.x, place.x), min(low.y, place.y)};
        high = {max(high.x, place.x), max(high.y, place.y)};
        nearest = min(nearest, point.z);
      }
    }
    // In pixels from the centre of the tile's first, with room for the overlap of prisms. A prism
    // that reaches behind the eye may be anywhere.
    const vec2 padding =
        select(nearest > 1e-4F, 1e-3F * (high - low) / wave.pixel_size + (camera.spread + 0.05F),
               vec2(FAR_AWAY));
    const vec2 shift = wave.centre - glm::vec2(wave.region) - 0.5F;
    low = select(nearest > 1e-4F, low / wave.pixel_size + shift, vec2(0.0F)) - padding;
    high = select(nearest > 1e-4F, high / wave.pixel_size + shift, vec2(0.0F)) + padding;
    const auto within = [](Float whole, int size)
                            HWY_ATTR { return Int(clamp(whole, 0.0F, static_cast<float>(size))); };
    Projected result{.left = within(-floor(-low.x) * (1.0F / lanes), camera.columns),
                     .right = within(floor(high.x * (1.0F / lanes)) + 1.0F, camera.columns),
                     .top = within(-floor(-low.y), camera.rows),
                     .bottom = within(floor(high.y) + 1.0F, camera.rows)};

    const auto planes = load_records<PrismPlanes>(scene.planes.data(), indices);
    const std::array<vec4, plane_count> all{planes.walls[0], planes.walls[1], planes.walls[2],
                                            planes.slab,
                                            vec4(-vec3(planes.slab), 1.0F - planes.slab.w)};
    HWY_UNROLL(5)
    for (int i = 0; i < plane_count; ++i) {
      const vec3 normal(all[i]);
      const Float inside = dot(normal, wave.eye) + all[i].w;
      result.planes[i] =
          vec3(dot(normal, middle_), dot(normal, wave.right), -dot(normal, wave.up)) /
          -(inside + copy_sign(1e-15F, inside));
      result.exits[i] = select(copy_sign(1.0F, inside) < 0.0F, 0.0F, Float(FAR_AWAY));
    }
    projected_ = result;
  }

  /// Adds an entry for each packet in which a ray passes the leaf's planes.
  HWY_INLINE void scan_leaf(const CameraRays& camera, uint leaf, int lane) {
    const auto of_leaf = [&]<typename Scalar>(const Number<Scalar>& all) HWY_ATTR {
      Scalar value;
      std::memcpy(&value, reinterpret_cast<const char*>(&all) + lane * sizeof value, sizeof value);
      return value;
    };
    const int left = of_leaf(projected_.left);
    const int right = of_leaf(projected_.right);
    const int top = of_leaf(projected_.top);
    const int rows = of_leaf(projected_.bottom) - top;
    int count = entry_count_;
    for (int sample = 0; sample < camera.samples; ++sample) {
      // One loop for the whole box, as each end of a loop is a mispredicted branch.
      int index = (sample * camera.rows + top) * camera.columns + left;
      for (int i = 0, column = left; i < rows * (right - left); ++i) {
        Packet& packet = packets_[index];
        Float enter = 1e20F;
        Float leave = packet.nearness;
        HWY_UNROLL(5)
        for (int side = 0; side < plane_count; ++side) {
          const vec3& plane = projected_.planes[side];
          const Float nearness = of_leaf(plane.x) + of_leaf(plane.y) * packet.place.x +
                                 of_leaf(plane.z) * packet.place.y;
          const Float exit = of_leaf(projected_.exits[side]);
          enter = min(enter, nearness + exit);
          leave = max(leave, nearness + (exit - FAR_AWAY));
        }
        const Bool passes = enter >= leave;
        const Uint key = floatBitsToUint(
            zero_unless(passes, uintBitsToFloat((floatBitsToUint(enter) & ~leaf_mask) | leaf)));
        packet.next_key = max(packet.next_key, key);
        entry_keys_[count] = key;
        entry_packets_[count] = index;
        count += any_lane(passes) ? 1 : 0;

        const bool ends_row = ++column == right;
        column = ends_row ? left : column;
        index += ends_row ? camera.columns - (right - left) + 1 : 1;
      }
    }
    entry_count_ = count;
  }

  /// In each round, every ray tests the nearest of its candidates that lie before its hit.
  HWY_NOINLINE HWY_FLATTEN void test_entries(const RayBatch& batch, const CameraRays& camera,
                                             PairTester& tester) {
    for (int round = 1; entry_count_ > 0; ++round) {
      if (round > 1 && entry_count_ * lanes <= few_candidates) {
        for (int i = 0; i < entry_count_; ++i)
          add_pairs(entry_packets_[i], entry_keys_[i], tester.pairs);
        for (int i = 0; i < camera.packets(); ++i) packets_[i].next_key = 0U;
        entry_count_ = 0;
      }
      int busy = 0;
      for (int i = 0; i < camera.packets(); ++i) {
        busy_[busy] = i;
        busy += any_lane(packets_[i].next_key != 0U) ? 1 : 0;
      }
      for (int i = 0; i < busy; ++i) add_pairs(busy_[i], packets_[busy_[i]].next_key, tester.pairs);
      for (int i = 0; i < tester.pairs.count; ++i)
        tester.pairs.prisms[i] = leaves_[tester.pairs.prisms[i]];
      tester.test(batch);

      for (int i = 0; i < busy; ++i) {
        Packet& packet = packets_[busy_[i]];
        const Float reach = load_records<vec4>(batch.rays, Consecutive{busy_[i] * lanes}).w;
        packet.nearness = select(packet.next_key != 0U, packet.length / reach, packet.nearness);
        packet.tested_key = packet.next_key;
        packet.next_key = 0U;
      }
      int count = 0;
      for (int i = 0, end = entry_count_; i < end; ++i) {
        Packet& packet = packets_[entry_packets_[i]];
        const Uint old = entry_keys_[i];
        const Bool stays = Int(old) < Int(packet.tested_key) &&
                           uintBitsToFloat(old | leaf_mask) >= packet.nearness;
        const Uint key = floatBitsToUint(zero_unless(stays, uintBitsToFloat(old)));
        packet.next_key = max(packet.next_key, key);
        entry_keys_[count] = key;
        entry_packets_[count] = entry_packets_[i];
        count += any_lane(stays) ? 1 : 0;
      }
      entry_count_ = count;
    }
  }

  static constexpr int few_candidates = 256;

  static HWY_INLINE void add_pairs(int packet, Uint keys, PairList& pairs) {
    pairs.add(Uint(lane_index() + packet * lanes), keys & leaf_mask, Selection(keys != 0U));
  }

  glm::vec3 middle_;  ///< The direction through the tile's middle, to depth 1.
  List<uint, most_leaves> leaves_;
  int leaf_count_ = 0;
  Projected projected_;
  std::array<Packet, most_packets> packets_;
  std::array<int, most_packets + 1> busy_;
  /// An entry is a packet and a leaf, with a key for each ray that has yet to test the leaf.
  std::array<Uint, most_entries> entry_keys_;
  std::array<int, most_entries> entry_packets_;
  int entry_count_ = 0;
};
