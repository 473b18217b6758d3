#include "renderer/tracer/developer.hpp"

#include <cstring>

#include "base/rect.hpp"

namespace burin::tracer {
namespace {

using layout::DEVELOP_SIDE;

constexpr int scratch_side = DEVELOP_SIDE + 2 * layout::DENOISE_MARGIN;

}  // namespace

Developer::Developer(gpu::Device& device)
    : device_(device),
      scratch_(device, {VK_FORMAT_R32G32B32A32_SFLOAT, scratch_side, scratch_side, 2},
               VK_IMAGE_USAGE_STORAGE_BIT, "the denoiser"),
      picture_(device, sizeof(glm::vec4) * DEVELOP_SIDE * DEVELOP_SIDE,
               VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, gpu::Location::device, "the developed picture"),
      readback_(device, picture_.size(), 0, gpu::Location::readback, "the developed picture") {}

std::vector<gpu::Binding> Developer::bindings() const {
  return {gpu::Binding::storage(layout::BIND_SCRATCH, scratch_),
          gpu::Binding::storage(layout::BIND_PICTURE, picture_)};
}

template <typename Pixel>
scene::Image<Pixel> Developer::develop(const Kernels& kernels, layout::DevelopConstants constants) {
  const Rect region = to_rect(constants.region);
  const Rect source = to_rect(constants.source);
  scene::Image<Pixel> picture(region.width, region.height);
  for (int y = region.y; y < region.bottom(); y += DEVELOP_SIDE) {
    for (int x = region.x; x < region.right(); x += DEVELOP_SIDE) {
      const Rect square = Rect{x, y, DEVELOP_SIDE, DEVELOP_SIDE}.clipped(region);
      constants.region = to_vector(square);
      constants.source = to_vector(square.grown(layout::DENOISE_MARGIN).clipped(source));
      develop_square(kernels, constants, square.area() * sizeof(Pixel));
      const std::size_t row_bytes = square.width * sizeof(Pixel);
      for (int row = 0; row < square.height; ++row) {
        std::memcpy(&picture.at(x - region.x, y - region.y + row),
                    readback_.mapped() + row * row_bytes, row_bytes);
      }
    }
  }
  return picture;
}

template scene::FloatImage Developer::develop(const Kernels&, layout::DevelopConstants);
template scene::ColorImage Developer::develop(const Kernels&, layout::DevelopConstants);

void Developer::develop_square(const Kernels& kernels, layout::DevelopConstants constants,
                               std::size_t bytes) {
  device_.run([&](VkCommandBuffer commands) {
    const auto dispatch_over = [&](shaders::Spirv shader, const glm::ivec4& pixels) {
      kernels.dispatch(commands, shader, constants, divide_up(pixels.z, layout::BLOCK_SIDE),
                       divide_up(pixels.w, layout::BLOCK_SIDE));
    };
    if (constants.denoise > 0) {
      dispatch_over(shaders::denoise_prepare, constants.source);
      for (constants.pass = 0; constants.pass < layout::DENOISE_PASSES; ++constants.pass) {
        dispatch_over(shaders::denoise, constants.source);
      }
    }
    dispatch_over(shaders::develop, constants.region);
    const VkBufferCopy copy{.size = bytes};
    vkCmdCopyBuffer(commands, picture_.get(), readback_.get(), 1, &copy);
  });
}

}  // namespace burin::tracer
