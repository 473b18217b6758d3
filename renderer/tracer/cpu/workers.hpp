#pragma once

#include "base/parallel.hpp"
#include "renderer/tracer/cpu/kernels.hpp"
#include "renderer/tracer/engine.hpp"

namespace burin::tracer::cpu {

/// The threads that a device has, for `options.threads`.
int thread_count(const DeviceOptions& options);

/// Spreads kernels over threads, of which the caller's is one. Each call returns when all is done,
/// and its result does not depend on how the work was shared.
class Workers {
 public:
  explicit Workers(const DeviceOptions& options);

  int node_width() const { return kernels_.front()->node_width(); }

  /// Adds the samples of `wave.region` to the film, and returns the number of rays.
  std::uint64_t trace(const HostScene& scene, const layout::TraceConstants& wave, int segments,
                      const PlanarImage& film);

  /// As Kernels::intersect, for any number of rays.
  std::vector<layout::Hit> intersect(const HostScene& scene, std::span<RayQuery> rays,
                                     bool any_hit);

  /// The pixel is glm::vec4 for OUTPUT_FLOAT, else glm::u8vec4.
  template <typename Pixel>
  scene::Image<Pixel> post_process(const HostScene& scene,
                                   const layout::PostProcessConstants& constants,
                                   const PlanarImage& film);

 private:
  void for_each(std::size_t count, const std::function<void(Kernels&, std::size_t)>& body);
  void post_process_step(const PostProcessTask& task, PostProcessStep step,
                         const glm::ivec4& pixels);

  std::vector<std::unique_ptr<Kernels>> kernels_;
  std::array<PlanarImage, 2> scratch_;
  ThreadPool pool_;
};

}  // namespace burin::tracer::cpu
