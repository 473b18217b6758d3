// The film's words, and post-processing them.

/// Two values that in_half has rounded, as the halves of a word.
HWY_INLINE Float pack_halves(Float high, Float low) {
  const auto to_top = [](Float value) HWY_ATTR {
    const Uint bits = floatBitsToUint(value * 0x1p-112F);
    return (bits & 0x80000000U) | ((bits << 3) & 0x7FFF0000U);
  };
  return uintBitsToFloat(to_top(high) | (to_top(low) >> 16));
}

HWY_INLINE vec4 unpack_halves(Float first, Float second) {
  const auto from_top = [](Uint word) HWY_ATTR {
    return uintBitsToFloat(Uint(Int(word) >> 3) & 0x8FFFE000U) * 0x1p112F;
  };
  const Uint a = floatBitsToUint(first);
  const Uint b = floatBitsToUint(second);
  return {from_top(a), from_top(a << 16), from_top(b), from_top(b << 16)};
}

inline constexpr int albedo_channel = 4;
inline constexpr int surface_channel = 6;
inline constexpr int direct_channel = 8;

/// A vector of pixels of a PlanarImage.
struct PixelRun {
  HWY_INLINE Float channel(int index) const { return load(first + index * stride); }
  HWY_INLINE vec4 floats(int index = 0) const {
    return {channel(index), channel(index + 1), channel(index + 2), channel(index + 3)};
  }
  HWY_INLINE vec4 halves(int index) const {
    return unpack_halves(channel(index), channel(index + 1));
  }

  /// Only the first `count` pixels change.
  HWY_INLINE void set(int index, Float value, int count) const {
    float* to = first + index * stride;
    if (count >= lanes) {
      store(value, to);
    } else {
      std::copy_n(each_lane(value).begin(), count, to);
    }
  }

  HWY_INLINE void set_floats(const vec4& value, int count, int index = 0) const {
    for (int i = 0; i < 4; ++i) set(index + i, get_word(value, i), count);
  }

  HWY_INLINE void set_halves(int index, const vec4& value, int count) const {
    set(index, pack_halves(value.x, value.y), count);
    set(index + 1, pack_halves(value.z, value.w), count);
  }

  float* first;
  std::size_t stride;
};

HWY_INLINE PixelRun pixels_at(const PlanarImage& image, int x, int y) {
  return {image.at(x, y), image.channel_stride};
}

/// The shared denoiser and tone map, on a film.
class PostProcessor {
 public:
  explicit PostProcessor(const PostProcessTask& task)
      : scene(task.scene), post_process(task.constants), task_(task) {}

  HWY_NOINLINE HWY_FLATTEN void post_process_rows(PostProcessStep step, int top, int bottom) {
    const Rect pixels =
        to_rect(step == PostProcessStep::finish ? post_process.region : post_process.source);
    for (int y = top; y < bottom; ++y) {
      for (int x = pixels.x; x < pixels.right(); x += lanes) {
        if (step == PostProcessStep::finish) {
          write_picture({x, y}, std::min(pixels.right() - x, lanes));
          continue;
        }
        const bool is_first = step == PostProcessStep::prepare;
        const PixelRun to = pixels_at(task_.scratch[is_first ? 0 : (post_process.pass + 1) % 2],
                                      x - pixels.x, y - pixels.y);
        const PixelLight light = is_first ? noisy_lighting({x, y}) : filtered_lighting({x, y});
        to.set_floats(light.direct, lanes);
        to.set_floats(light.bounced, lanes, 4);
      }
    }
  }

 private:
  HWY_INLINE void write_picture(ivec2 pixel, int count) {
    const vec4 mean = mean_radiance(pixel);
    const std::size_t first =
        static_cast<std::size_t>(pixel.y - post_process.region.y) * task_.picture_width + pixel.x -
        post_process.region.x;
    if (post_process.tone == OUTPUT_FLOAT) {
      std::array<glm::vec4, lanes> floats;
      store_records(mean, floats.data(), Consecutive{0});
      std::copy_n(floats.begin(), count, static_cast<glm::vec4*>(task_.picture) + first);
      return;
    }
    const vec4 color =
        tone_mapped(mean, {Float(lane_index() + pixel.x), static_cast<float>(pixel.y)});
    const auto to_byte = [](Float value)
                             HWY_ATTR { return to_index(max(255.0F * value, 0.0F), 255U); };
    const auto bytes = each_lane(to_byte(color.x) | (to_byte(color.y) << 8) |
                                 (to_byte(color.z) << 16) | (to_byte(color.w) << 24));
    std::memcpy(static_cast<uint*>(task_.picture) + first, bytes.data(), count * sizeof(uint));
  }

  /// The pixels from `pixel` on in an image that starts at `corner`, with `channels` from `first`
  /// on. Beyond the source they repeat its edge.
  HWY_INLINE PixelRun held(const PlanarImage& image, ivec2 corner, ivec2 pixel, int first,
                           int channels) {
    const Rect source = to_rect(post_process.source);
    const int y = std::clamp(pixel.y, source.y, source.bottom() - 1) - corner.y;
    if (HWY_LIKELY(pixel.x >= source.x && pixel.x + lanes <= source.right()))
      return pixels_at(image, pixel.x - corner.x, y);
    repeat_edge(image.at(source.x - corner.x, y), image.channel_stride, pixel.x - source.x, first,
                channels);
    return {edge_.data(), lanes};
  }

  HWY_NOINLINE void repeat_edge(const float* row, std::size_t stride, int x, int first,
                                int channels) {
    for (int i = 0; i < lanes; ++i) {
      const int column = std::clamp(x + i, 0, post_process.source.z - 1);
      for (int channel = first; channel < first + channels; ++channel)
        std::memcpy(&edge_[channel * lanes + i], row + channel * stride + column, sizeof(float));
    }
  }

  HWY_INLINE vec4 radiance_at(ivec2 pixel) {
    return held(task_.film, {0, 0}, pixel, 0, 4).floats();
  }
  HWY_INLINE vec4 albedo_at(ivec2 pixel) {
    return held(task_.film, {0, 0}, pixel, albedo_channel, 2).halves(albedo_channel);
  }
  HWY_INLINE vec4 surface_guide_at(ivec2 pixel) {
    return held(task_.film, {0, 0}, pixel, surface_channel, 2).halves(surface_channel);
  }
  HWY_INLINE vec4 direct_at(ivec2 pixel) {
    return held(task_.film, {0, 0}, pixel, direct_channel, 2).halves(direct_channel);
  }
  HWY_INLINE vec4 lighting_at(ivec2 pixel, int part) {
    return held(task_.scratch[post_process.pass % 2], post_process.source, pixel, 4 * part, 4)
        .floats(4 * part);
  }

  // NOLINTBEGIN(readability-identifier-naming): the shared kernels' names.
  const layout::SceneConstants& scene;
  const layout::PostProcessConstants post_process;
  // NOLINTEND(readability-identifier-naming)
  const PostProcessTask& task_;
  std::array<float, film_channels * lanes> edge_;

  // clang-format off
#include "shaders/shared/vectors.glsl"
#include "shaders/shared/denoise.glsl"
#include "shaders/shared/tone.glsl"
  // clang-format on
};
