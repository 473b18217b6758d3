#pragma once

#include "renderer/scene/image.hpp"
#include "renderer/tracer/vulkan/kernels.hpp"

namespace burin::tracer::vulkan {

class Readback : public tracer::Readback {
 public:
  struct Square {
    Rect place;  ///< In the picture.
    std::shared_ptr<Buffer> pixels;
  };

  /// Copies out the pixels, once the device has reached `ticket`.
  template <typename Pixel>
  void paste_into(scene::Image<Pixel>& picture) const {
    for (const auto& [place, pixels] : squares) {
      const auto* row = reinterpret_cast<const Pixel*>(pixels->mapped());
      for (int y = place.y; y < place.bottom(); ++y, row += place.width)
        std::copy_n(row, place.width, &picture.at(place.x, y));
    }
  }

  glm::ivec2 size{0};
  std::vector<Square> squares;
  Ticket ticket = 0;
};

/// Denoises and tone maps a film and reads it back. It works a square at a time, so that its memory
/// on the device does not grow with the picture.
class PostProcessor {
 public:
  explicit PostProcessor(Device& device);

  std::vector<Binding> bindings() const;

  /// Post-processes `constants.region`. The pixel is glm::vec4 for OUTPUT_FLOAT, else glm::u8vec4.
  template <typename Pixel>
  scene::Image<Pixel> post_process(const Kernels& kernels,
                                   const layout::PostProcessConstants& constants);

  /// The same without waiting for the device.
  Readback start(const Kernels& kernels, const layout::PostProcessConstants& constants);

 private:
  void add_square(const Kernels& kernels, layout::PostProcessConstants constants, const Rect& place,
                  Readback& readback);
  std::shared_ptr<Buffer> free_readback(std::size_t bytes);

  Device& device_;
  Image scratch_;
  Buffer picture_;
  /// Those that no readback holds are free.
  std::vector<std::shared_ptr<Buffer>> readbacks_;
};

}  // namespace burin::tracer::vulkan
