#include "renderer/tracer/cpu/workers.hpp"

#include <atomic>

#include "base/machine.hpp"
#include "renderer/tracer/regions.hpp"

namespace burin::tracer::cpu {
namespace {

/// Tiles shrink until each thread has this many, so that all finish at about the same time.
constexpr int tiles_per_thread = 6;
constexpr int post_process_band_rows = 8;

glm::ivec2 tile_size(const Rect& region, int threads) {
  glm::ivec2 size(64, wave_paths / 64);
  while (size.y > 8 && divide_up(region.width, size.x) * divide_up(region.height, size.y) <
                           tiles_per_thread * threads) {
    (size.x > size.y && size.x > most_lanes ? size.x : size.y) /= 2;
  }
  return size;
}

/// In the order of tracing. The last are cut in four, so that no thread waits long for another.
std::vector<Rect> tiles_of(const Rect& region, int threads) {
  const glm::ivec2 size = tile_size(region, threads);
  const int columns = divide_up(region.width, size.x);
  const int count = columns * divide_up(region.height, size.y);
  std::vector<Rect> tiles;
  for (int i = 0; i < count; ++i) {
    const glm::ivec2 corner =
        glm::ivec2(region.x, region.y) + size * glm::ivec2(i % columns, i / columns);
    const bool ends_share = i * threads / count != (i + 1) * threads / count;
    const int height = threads > 1 && ends_share ? size.y / 4 : size.y;
    for (int y = corner.y; y < std::min(corner.y + size.y, region.bottom()); y += height)
      tiles.push_back(Rect{corner.x, y, size.x, height}.clipped(region));
  }
  return tiles;
}

PlanarImage make_scratch() {
  return {layout::POST_PROCESS_SOURCE_SIDE, layout::POST_PROCESS_SOURCE_SIDE, lighting_channels};
}

}  // namespace

int thread_count(const DeviceOptions& options) {
  return options.threads > 0 ? std::min(options.threads, allowed_cores()) : allowed_cores();
}

Workers::Workers(const DeviceOptions& options)
    : kernels_(thread_count(options)),
      scratch_{make_scratch(), make_scratch()},
      pool_(static_cast<int>(kernels_.size())) {
  std::ranges::generate(kernels_, choose_instruction_set(options.instruction_set).make_kernels);
}

void Workers::for_each(std::size_t count, const std::function<void(Kernels&, std::size_t)>& body) {
  // Each thread starts in a share of its own, so that neighbouring items meet in one cache. Then it
  // helps with the other shares.
  struct alignas(64) Share {
    std::atomic<std::size_t> taken = 0;
  };
  const std::size_t threads = std::min(kernels_.size(), count);
  std::vector<Share> shares(threads);
  pool_.for_each(threads, 1, [&](std::size_t thread) {
    for (std::size_t turn = 0; turn < threads; ++turn) {
      const std::size_t share = (thread + turn) % threads;
      const std::size_t first = share * count / threads;
      const std::size_t end = (share + 1) * count / threads;
      for (std::size_t i = 0; (i = first + shares[share].taken++) < end;)
        body(*kernels_[thread], i);
    }
  });
}

std::uint64_t Workers::trace(const HostScene& scene, const layout::TraceConstants& wave,
                             int segments, const PlanarImage& film) {
  const std::vector<Rect> tiles = tiles_of(to_rect(wave.region), static_cast<int>(kernels_.size()));
  std::atomic<std::uint64_t> rays = 0;
  for_each(tiles.size(), [&](Kernels& kernels, std::size_t index) {
    layout::TraceConstants tile = wave;
    tile.region = to_vector(tiles[index]);
    rays += kernels.trace(scene, tile, segments, film);
  });
  return rays;
}

std::vector<layout::Hit> Workers::intersect(const HostScene& scene, std::span<RayQuery> rays,
                                            bool any_hit) {
  std::vector<layout::Hit> hits(rays.size());
  for_each((rays.size() + wave_paths - 1) / wave_paths, [&](Kernels& kernels, std::size_t wave) {
    const std::size_t first = wave * wave_paths;
    const std::size_t count = std::min<std::size_t>(wave_paths, rays.size() - first);
    kernels.intersect(scene, rays.subspan(first, count), std::span(hits).subspan(first, count),
                      any_hit);
  });
  return hits;
}

void Workers::post_process_step(const PostProcessTask& task, PostProcessStep step,
                                const glm::ivec4& pixels) {
  for_each(divide_up(pixels.w, post_process_band_rows), [&](Kernels& kernels, std::size_t band) {
    const int top = pixels.y + static_cast<int>(band) * post_process_band_rows;
    kernels.post_process_rows(task, step, top,
                              std::min(top + post_process_band_rows, pixels.y + pixels.w));
  });
}

template <typename Pixel>
scene::Image<Pixel> Workers::post_process(const HostScene& scene,
                                          const layout::PostProcessConstants& constants,
                                          const PlanarImage& film) {
  scene::Image<Pixel> picture(constants.region.z, constants.region.w);
  for (const Rect& square : post_process_squares(constants)) {
    PostProcessTask task{scene.lighting.constants,
                         for_square(constants, square),
                         film,
                         scratch_,
                         &picture.at(square.x, square.y),
                         picture.width};
    if (constants.denoise > 0) {
      post_process_step(task, PostProcessStep::prepare, task.constants.source);
      for (int& pass = task.constants.pass; pass < layout::DENOISE_PASSES; ++pass)
        post_process_step(task, PostProcessStep::filter, task.constants.source);
    }
    post_process_step(task, PostProcessStep::finish, task.constants.region);
  }
  return picture;
}

template scene::FloatImage Workers::post_process(const HostScene&,
                                                 const layout::PostProcessConstants&,
                                                 const PlanarImage&);
template scene::ColorImage Workers::post_process(const HostScene&,
                                                 const layout::PostProcessConstants&,
                                                 const PlanarImage&);

}  // namespace burin::tracer::cpu
