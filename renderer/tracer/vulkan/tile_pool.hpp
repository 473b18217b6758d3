#pragma once

#include "renderer/tracer/vulkan/uploader.hpp"
#include "shaders/layout.h"

namespace burin::tracer::vulkan {

/// Maps of any number and size as cells of one array image, because not every device can index an
/// array of images. pool_position() in scene.glsl is the other half.
class TilePool {
 public:
  /// `format` has four bytes a texel.
  TilePool(Device& device, VkFormat format, std::uint32_t tiles, std::string_view what)
      : image_(device, {format, layout::LAYER_SIDE, layout::LAYER_SIDE, layers_for(tiles)},
               VK_IMAGE_USAGE_SAMPLED_BIT, what) {}

  const Image& image() const { return image_; }

  /// Room for the CELL_SIDE rows of a tile's cell, which the caller fills at once.
  template <typename Texel>
  Texel* stage(Uploader& uploader, std::uint32_t tile) const {
    static_assert(sizeof(Texel) == 4);
    const int cell = static_cast<int>(tile);
    const Rect part{cell % layout::LAYER_CELLS * layout::CELL_SIDE,
                    cell / layout::LAYER_CELLS % layout::LAYER_CELLS * layout::CELL_SIDE,
                    layout::CELL_SIDE, layout::CELL_SIDE};
    return reinterpret_cast<Texel*>(uploader.stage(image_, part, cell / cells_per_layer));
  }

 private:
  static constexpr int cells_per_layer = layout::LAYER_CELLS * layout::LAYER_CELLS;

  static int layers_for(std::uint32_t tiles) {
    return std::max(divide_up(static_cast<int>(tiles), cells_per_layer), 1);
  }

  Image image_;
};

}  // namespace burin::tracer::vulkan
