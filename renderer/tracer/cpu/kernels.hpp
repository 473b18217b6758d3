// The vector code, as the rest of the back end sees it. kernels/ compiles it for each instruction
// set.
#pragma once

#include <span>

#include "renderer/tracer/cpu/host_scene.hpp"

namespace burin::tracer::cpu {

/// The most lanes of any instruction set.
inline constexpr int most_lanes = 16;
/// The most paths that a thread traces together. Their queues should stay in its cache.
inline constexpr int wave_paths = 2048;

/// An image whose rows hold one channel after the other, so that a vector is one channel of some
/// neighbouring pixels. A whole vector may be read or written at any pixel.
struct PlanarImage {
  PlanarImage(int width, int height, int channels)
      : channel_stride(stride_for(width)),
        row_stride(channel_stride * channels),
        words(TableAllocator<float>().allocate(row_stride * height), std::free) {}

  static std::size_t stride_for(int width) {
    return (divide_up(width, most_lanes) + 1) * most_lanes;
  }
  float* at(int x, int y) const { return &words[y * row_stride + x]; }

  std::size_t channel_stride;
  std::size_t row_stride;
  /// Rows start on cache lines, so that threads on neighbouring tiles share none.
  std::unique_ptr<float[], void (*)(void*)> words;
};

/// A film has the radiance of layout::PathSample as floats, and then its other parts as halves.
inline constexpr int film_channels = 10;
/// The denoiser's images have the two parts of PixelLight.
inline constexpr int lighting_channels = 8;

/// A ray in render space. A hit shortens its reach.
struct alignas(32) RayQuery {
  glm::vec3 origin;
  float reach;
  glm::vec3 direction;  ///< Unit length.
  float jitter;         ///< As in scan.glsl.
};

/// What post_process_rows does: the denoiser's input, one of its passes, or the picture.
enum class PostProcessStep { prepare, filter, finish };

struct PostProcessTask {
  const layout::SceneConstants& scene;
  layout::PostProcessConstants constants;
  const PlanarImage& film;
  /// Two images of lighting that start at the corner of `constants.source`, used in turn.
  std::span<const PlanarImage> scratch;
  /// The first pixel of `constants.region`, as four floats or four bytes, and the pixels in a row.
  void* picture;
  int picture_width;
};

/// One thread's kernels and queues.
class Kernels {
 public:
  virtual ~Kernels() = default;

  virtual int node_width() const = 0;

  /// Adds the samples of `wave.region` to the film, and returns the number of rays. With its width
  /// rounded up to `most_lanes`, the region must have no more than `wave_paths` pixels.
  virtual std::uint64_t trace(const HostScene& scene, const layout::TraceConstants& wave,
                              int segments, const PlanarImage& film) = 0;

  /// Finds the nearest hit of up to `wave_paths` rays; with `any_hit`, only whether there is one.
  virtual void intersect(const HostScene& scene, std::span<RayQuery> rays,
                         std::span<layout::Hit> hits, bool any_hit) = 0;

  /// Does one step for the rows from `top` to `bottom` of the film.
  virtual void post_process_rows(const PostProcessTask& task, PostProcessStep step, int top,
                                 int bottom) = 0;
};

struct InstructionSet {
  std::string name;
  std::unique_ptr<Kernels> (*make_kernels)();
};

/// Those that this machine can run, the widest first. The last has no vectors.
std::vector<InstructionSet> instruction_sets();

/// The widest of them that is no wider than `cap`, or than $BURIN_ISA if that is empty. Throws an
/// Error for a name that no instruction set has.
InstructionSet choose_instruction_set(std::string cap);

}  // namespace burin::tracer::cpu
