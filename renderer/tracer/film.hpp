#pragma once

#include "renderer/gpu/descriptor_set.hpp"
#include "shaders/layout.h"

namespace burin::tracer {

/// The images of film.glsl.
class Film {
 public:
  static constexpr std::uint64_t pixel_bytes = 32;

  Film(gpu::Device& device, int width, int height, std::string_view what)
      : radiance_(device, {VK_FORMAT_R32G32B32A32_SFLOAT, width, height},
                  VK_IMAGE_USAGE_STORAGE_BIT, what),
        albedo_(device, {VK_FORMAT_R16G16B16A16_SFLOAT, width, height}, VK_IMAGE_USAGE_STORAGE_BIT,
                what),
        surface_(device, {VK_FORMAT_R16G16B16A16_SFLOAT, width, height}, VK_IMAGE_USAGE_STORAGE_BIT,
                 what),
        set_(device, {gpu::Binding::storage(layout::BIND_FILM_RADIANCE, radiance_),
                      gpu::Binding::storage(layout::BIND_FILM_ALBEDO, albedo_),
                      gpu::Binding::storage(layout::BIND_FILM_SURFACE, surface_)}) {}

  const gpu::DescriptorSet& set() const { return set_; }

 private:
  gpu::Image radiance_;
  gpu::Image albedo_;
  gpu::Image surface_;
  gpu::DescriptorSet set_;
};

}  // namespace burin::tracer
