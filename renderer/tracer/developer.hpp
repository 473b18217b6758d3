#pragma once

#include "renderer/scene/image.hpp"
#include "renderer/tracer/kernels.hpp"

namespace burin::tracer {

/// Denoises and tone maps a film and reads it back. It works a square at a time, so that its memory
/// does not grow with the picture.
class Developer {
 public:
  explicit Developer(gpu::Device& device);

  std::vector<gpu::Binding> bindings() const;

  /// Develops `constants.region`. The pixel is glm::vec4 for DEVELOP_FLOAT, else glm::u8vec4.
  template <typename Pixel>
  scene::Image<Pixel> develop(const Kernels& kernels, layout::DevelopConstants constants);

 private:
  void develop_square(const Kernels& kernels, layout::DevelopConstants constants,
                      std::size_t bytes);

  gpu::Device& device_;
  gpu::Image scratch_;
  gpu::Buffer picture_;
  gpu::Buffer readback_;
};

}  // namespace burin::tracer
