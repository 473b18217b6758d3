#pragma once

#include "renderer/tracer/engine.hpp"
#include "renderer/tracer/vulkan/descriptor_set.hpp"
#include "shaders/layout.h"

namespace burin::tracer::vulkan {

/// The images of film.glsl.
class Film : public tracer::Film {
 public:
  static constexpr std::uint64_t pixel_bytes = 40;

  Film(Device& device, int width, int height, std::string_view what)
      : radiance_(device, {VK_FORMAT_R32G32B32A32_SFLOAT, width, height},
                  VK_IMAGE_USAGE_STORAGE_BIT, what),
        means_(device, {VK_FORMAT_R16G16B16A16_SFLOAT, width, height, layout::FILM_LAYERS},
               VK_IMAGE_USAGE_STORAGE_BIT, what),
        set_(device, {Binding::storage(layout::BIND_FILM_RADIANCE, radiance_),
                      Binding::storage(layout::BIND_FILM_MEANS, means_)}) {}

  const DescriptorSet& set() const { return set_; }

 private:
  Image radiance_;
  Image means_;
  DescriptorSet set_;
};

}  // namespace burin::tracer::vulkan
