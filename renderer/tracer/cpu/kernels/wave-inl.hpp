// Traces the paths of one tile together, a segment at a time, as the Vulkan kernels do for a wave.
// A path keeps its slot in every table; lists of slots say which paths a step is for.

/// One thread's tables and queues.
struct WaveMemory {
  using Slots = List<uint, wave_paths>;

  std::array<layout::Path, wave_paths> paths;
  std::array<RayQuery, wave_paths> rays;
  std::array<layout::Hit, wave_paths> hits;
  std::array<RayQuery, wave_paths> shadow_rays;
  std::array<glm::vec4, wave_paths> shadow_radiance;
  std::array<layout::PathSample, wave_paths> samples;
  std::array<glm::uvec2, wave_paths> samplers;
  std::array<uint, wave_paths> sources;  ///< The leaves that the paths' rays start on.
  Slots live;
  Slots hit_slots;
  Slots miss_slots;
  Slots shadow_slots;

  PairTester tester;
  Traverser traverser;
  Binner binner;
};

class Wave : SceneReader {
 public:
  Wave(const HostScene& traced, const layout::TraceConstants& constants, WaveMemory& memory)
      : SceneReader{traced},
        scene(traced.lighting.constants),
        wave(constants),
        memory_(memory),
        camera_{wave, divide_up(wave.region.z, lanes), wave.region.w, 1,
                is_data() || is_preview() ? 0 : FILTER_RADIUS} {}

  /// Adds the tile's samples to the film, and returns the number of rays.
  HWY_NOINLINE std::uint64_t trace(int segments, const PlanarImage& film) {
    const uint end = wave.first_sample + wave.sample_count;
    const int most_samples = is_data() ? 1 : wave_paths / (camera_.columns * camera_.rows * lanes);
    for (; wave.first_sample < end; wave.first_sample += camera_.samples) {
      camera_.samples = std::min(most_samples, static_cast<int>(end - wave.first_sample));
      wave.segment = 0;
      start_paths();
      find_hits();
      if (is_data()) {
        write_data(film);
        continue;
      }
      while (true) {
        shade();
        add_unshadowed_light();
        if (live_count_ == 0 || static_cast<int>(++wave.segment) == segments) break;
        find_hits();
      }
      accumulate(film);
    }
    return ray_count_;
  }

 private:
  bool is_data() const { return (wave.flags & PASS_MASK) != PASS_BEAUTY; }

  /// Calls `visit(x, y, count)` for each packet of one sample, where `count` pixels lie in the
  /// tile.
  template <typename Visit>
  HWY_INLINE void for_each_packet(const Visit& visit) const {
    const Rect tile = to_rect(wave.region);
    for (int y = tile.y; y < tile.bottom(); ++y) {
      for (int x = tile.x; x < tile.right(); x += lanes) visit(x, y, tile.right() - x);
    }
  }

  HWY_NOINLINE HWY_FLATTEN void start_paths() {
    live_count_ = 0;
    for (int sample = 0, first = 0; sample < camera_.samples; ++sample) {
      for_each_packet([&](int x, int y, int count) HWY_ATTR {
        const Consecutive slots{std::exchange(first, first + lanes)};
        const Uint id(lane_index() + slots.first);
        const vec2 pixel(Float(lane_index() + x), static_cast<float>(y));
        RayLanes ray{wave.eye, select(first_lanes(count), FAR_AWAY, Float(0.0F))};
        if (is_data()) {
          const Path path = path_through(pixel + 0.5F, vec3(0.0F), id);
          ray = {path.origin, ray.reach, path.direction, 1.0F};
        } else {
          const Sampler random = make_sampler(Uint(lane_index() + x), static_cast<uint>(y),
                                              wave.first_sample + sample);
          const Path path = camera_path(pixel, random, id);
          ray = {path.origin, ray.reach, path.direction, step_jitter(random, 0)};
          store_records(path, memory_.paths.data(), slots);
          const auto keys = each_lane(random.key);
          for (int i = 0; i < lanes; ++i)
            memory_.samplers[slots[i]] = {keys[i], wave.first_sample + sample};
        }
        store_records(ray, memory_.rays.data(), slots);
        store(id, &memory_.live[live_count_]);
        live_count_ += std::min(count, lanes);
      });
    }
  }

  HWY_INLINE RayBatch batch_of(RayQuery* rays, WaveMemory::Slots& slots, int count, bool any_hit) {
    ray_count_ += count;
    slots.pad(count);
    for (int i = 0; i < count; ++i) memory_.hits[slots[i]] = {glm::vec2(0), FAR_AWAY, NO_PRISM};
    return {host, rays, memory_.hits.data(), wave.step_texels, any_hit};
  }

  HWY_NOINLINE void find_hits() {
    const RayBatch batch = batch_of(memory_.rays.data(), memory_.live, live_count_, false);
    const bool is_pinhole =
        wave.segment == 0 && !is_orthographic() && (wave.aperture == 0 || camera_.spread == 0);
    if (!is_pinhole || !memory_.binner.find_hits(batch, camera_, memory_.tester))
      memory_.traverser.find_hits(batch, &memory_.live[0], live_count_, memory_.tester,
                                  wave.segment > 0 ? memory_.sources.data() : nullptr);
  }

  /// Sorts the live paths into those that hit and those that miss, and returns how many hit.
  HWY_INLINE int split_by_hit() {
    int hits = 0;
    for (int i = 0, misses = 0; i < live_count_; i += lanes) {
      const Bool is_valid = first_lanes(live_count_ - i);
      const Bool is_miss =
          gather([&](int lane) { return memory_.hits[memory_.live[i + lane]].prism; }) == NO_PRISM;
      const Selection hitting(is_valid && !is_miss);
      const Selection missing(is_valid && is_miss);
      memory_.hit_slots.pack(std::exchange(hits, hits + hitting.count()), memory_.live.get(i),
                             hitting);
      memory_.miss_slots.pack(std::exchange(misses, misses + missing.count()), memory_.live.get(i),
                              missing);
    }
    memory_.hit_slots.pad(hits);
    memory_.miss_slots.pad(live_count_ - hits);
    return hits;
  }

  HWY_NOINLINE HWY_FLATTEN void write_data(const PlanarImage& film) {
    const uint pass = wave.flags & PASS_MASK;
    if (pass != PASS_DEPTH) find_pass_values(pass);
    int first = 0;
    for_each_packet([&](int x, int y, int count) HWY_ATTR {
      const Consecutive slots{std::exchange(first, first + lanes)};
      const auto hit = load_records<Hit>(memory_.hits.data(), slots);
      const vec3 value = pass == PASS_DEPTH
                             ? vec3(hit.t * static_cast<float>(host.prepared.world_per_render()))
                             : vec3(load_records<vec4>(memory_.samples.data(), slots));
      pixels_at(film, x, y)
          .set_floats(select(hit.prism == NO_PRISM, vec4(0.0F), vec4(value, 1.0F)), count);
    });
  }

  HWY_NOINLINE HWY_FLATTEN void find_pass_values(uint pass) {
    for (int i = 0, count = split_by_hit(); i < count; i += lanes) {
      const uint* slots = &memory_.hit_slots[i];
      const vec3 value =
          pass_value(surface_at(load_records<Hit>(memory_.hits.data(), slots)), pass);
      store_records(vec4(value, 1.0F), memory_.samples.data(), slots);
    }
  }

  HWY_INLINE void add_sample(const PathSample& sample, const uint* slots) {
    if (wave.segment == 0) {
      store_records(sample, memory_.samples.data(), slots);
    } else if (HAS_GLASS && any_lane(max3(vec3(sample.direct)) > 0.0F)) {
      auto sum = load_records<PathSample>(memory_.samples.data(), slots);
      sum.radiance += vec4(vec3(sample.radiance), 0.0F);
      sum.direct += sample.direct;
      store_records(sum, memory_.samples.data(), slots);
    } else {
      const vec4 sum =
          load_records<vec4>(memory_.samples.data(), slots) + vec4(vec3(sample.radiance), 0.0F);
      store_records(sum, memory_.samples.data(), slots);
    }
  }

  HWY_NOINLINE void shade() {
    const int hits = split_by_hit();
    shade_misses(live_count_ - hits);
    live_count_ = shadow_count_ = 0;
    shade_hits(hits);
    for (int i = 0; i < hits; ++i) {
      const uint slot = memory_.hit_slots[i];
      memory_.sources[slot] = WideBvh::leaf_of(host.prepared, memory_.hits[slot].prism);
    }
  }

  HWY_NOINLINE HWY_FLATTEN void shade_misses(int count) {
    for (int i = 0; i < count; i += lanes) {
      const uint* slots = &memory_.miss_slots[i];
      const auto path = load_records<Path>(memory_.paths.data(), slots);
      add_sample(shade_miss(path, light_found(path, FAR_AWAY, true)), slots);
    }
  }

  HWY_NOINLINE HWY_FLATTEN void shade_hits(int count) {
    for (int i = 0; i < count; i += lanes) {
      slots_ = &memory_.hit_slots[i];
      is_valid_ = first_lanes(count - i);
      random_ = {gather([&](int lane) { return memory_.samplers[slots_[lane]].x; }),
                 gather([&](int lane) { return memory_.samplers[slots_[lane]].y; })};
      const auto path = load_records<Path>(memory_.paths.data(), slots_);
      const auto hit = load_records<Hit>(memory_.hits.data(), slots_);
      add_sample(shade_hit(path, hit, random_, light_found(path, hit.t, false)), slots_);
    }
  }

  HWY_INLINE void queue_shadow_ray(Bool is_wanted, const ShadowRay& ray) {
    store_records(
        RayLanes{ray.origin, ray.reach, ray.direction, step_jitter(random_, wave.segment)},
        memory_.shadow_rays.data(), slots_);
    store_records(ray.radiance, memory_.shadow_radiance.data(), slots_);
    const Selection wanted(is_wanted && is_valid_);
    memory_.shadow_slots.pack(std::exchange(shadow_count_, shadow_count_ + wanted.count()), ray.id,
                              wanted);
  }

  HWY_INLINE void queue_path(Bool is_wanted, const Path& path) {
    store_records(path, memory_.paths.data(), slots_);
    store_records(
        RayLanes{path.origin, FAR_AWAY, path.direction, step_jitter(random_, wave.segment + 1)},
        memory_.rays.data(), slots_);
    const Selection wanted(is_wanted && is_valid_);
    memory_.live.pack(std::exchange(live_count_, live_count_ + wanted.count()), path.id, wanted);
  }

  HWY_NOINLINE void add_unshadowed_light() {
    const RayBatch batch =
        batch_of(memory_.shadow_rays.data(), memory_.shadow_slots, shadow_count_, true);
    memory_.traverser.find_hits(batch, &memory_.shadow_slots[0], shadow_count_, memory_.tester,
                                memory_.sources.data());
    int lit = 0;
    for (int i = 0; i < shadow_count_; ++i) {
      memory_.shadow_slots[lit] = memory_.shadow_slots[i];
      lit += memory_.hits[memory_.shadow_slots[i]].prism == NO_PRISM ? 1 : 0;
    }
    for (int i = 0; i < lit; ++i) {
      const glm::vec4 light = memory_.shadow_radiance[memory_.shadow_slots[i]];
      layout::PathSample& sample = memory_.samples[memory_.shadow_slots[i]];
      sample.radiance += glm::vec4(glm::vec3(light), 0);
      sample.direct += light * light.w;
    }
  }

  HWY_NOINLINE HWY_FLATTEN void accumulate(const PlanarImage& film) {
    int first = 0;
    for_each_packet([&](int x, int y, int count) HWY_ATTR {
      const PixelRun pixels = pixels_at(film, x, y);
      PathSample sum{vec4(0.0F), vec4(0.0F), vec4(0.0F), vec4(0.0F)};
      if (wave.first_sample > 0)
        sum = {pixels.floats(), pixels.halves(albedo_channel), pixels.halves(surface_channel),
               pixels.halves(direct_channel)};
      for (int sample = 0; sample < camera_.samples; ++sample) {
        const Consecutive slots{first + sample * camera_.columns * camera_.rows * lanes};
        sum = accumulated(sum, load_records<PathSample>(memory_.samples.data(), slots),
                          static_cast<float>(wave.first_sample + sample));
      }
      pixels.set_floats(sum.radiance, count);
      pixels.set_halves(albedo_channel, sum.albedo, count);
      pixels.set_halves(surface_channel, sum.surface, count);
      pixels.set_halves(direct_channel, sum.direct, count);
      first += lanes;
    });
  }

  // What the shared kernels ask of their includer.

  HWY_INLINE vec2 albedo_table_at(const vec2& uv) const {
    const vec4 value = sample_image(host.albedo_table, uv, false);
    return {value.x, value.y};
  }

  HWY_INLINE vec3 environment_at(const vec2& uv) const {
    return host.environment ? vec3(sample_image(*host.environment, uv, true)) : vec3(1.0F);
  }

  HWY_INLINE EnvironmentCell load_environment_cell(Int index) const {
    return load_records<EnvironmentCell>(host.lighting.cells.data(), each_lane(index));
  }

  // NOLINTBEGIN(readability-identifier-naming): the shared kernels' names.
  const bool HAS_GLASS = host.features.glass;
  const bool HAS_MORE_MAPS = host.features.more_maps;
  const bool HAS_LOCAL_LIGHTS = host.features.local_lights;
  const layout::SceneConstants& scene;
  layout::TraceConstants wave;
  // NOLINTEND(readability-identifier-naming)

  // clang-format off
#include "shaders/shared/sampler.glsl"
#include "shaders/shared/camera.glsl"
#include "shaders/shared/material.glsl"
#include "shaders/shared/bsdf.glsl"
#include "shaders/shared/lights.glsl"
#include "shaders/shared/caustics.glsl"
#include "shaders/shared/headlight.glsl"
#include "shaders/shared/shade.glsl"
#include "shaders/shared/accumulate.glsl"
  // clang-format on

  WaveMemory& memory_;
  CameraRays camera_;
  int live_count_ = 0;
  int shadow_count_ = 0;
  std::uint64_t ray_count_ = 0;

  // The vector of paths that is being shaded.
  const uint* slots_ = nullptr;
  Bool is_valid_;
  Sampler random_;
};
