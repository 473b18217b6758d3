#include "renderer/tracer/developer.hpp"

#include <algorithm>

#include "base/rect.hpp"

namespace burin::tracer {
namespace {

using layout::DEVELOP_SIDE;

constexpr int scratch_side = DEVELOP_SIDE + 2 * layout::DENOISE_MARGIN;

std::vector<Rect> squares_of(const glm::ivec4& region) {
  std::vector<Rect> squares;
  for (int y = 0; y < region.w; y += DEVELOP_SIDE) {
    for (int x = 0; x < region.z; x += DEVELOP_SIDE)
      squares.push_back(Rect{x, y, DEVELOP_SIDE, DEVELOP_SIDE}.clipped({0, 0, region.z, region.w}));
  }
  return squares;
}

}  // namespace

Developer::Developer(gpu::Device& device)
    : device_(device),
      scratch_(device, {VK_FORMAT_R32G32B32A32_SFLOAT, scratch_side, scratch_side, 2},
               VK_IMAGE_USAGE_STORAGE_BIT, "the denoiser"),
      picture_(device, sizeof(glm::vec4) * DEVELOP_SIDE * DEVELOP_SIDE,
               VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, gpu::Location::device, "the developed picture") {
}

std::vector<gpu::Binding> Developer::bindings() const {
  return {gpu::Binding::storage(layout::BIND_SCRATCH, scratch_),
          gpu::Binding::storage(layout::BIND_PICTURE, picture_)};
}

template <typename Pixel>
scene::Image<Pixel> Developer::develop(const Kernels& kernels,
                                       const layout::DevelopConstants& constants) {
  scene::Image<Pixel> picture(constants.region.z, constants.region.w);
  for (const Rect& place : squares_of(constants.region)) {
    Print print;
    add_square(kernels, constants, place, print);
    device_.wait(print.ticket);
    print.paste_into(picture);
  }
  return picture;
}

template scene::FloatImage Developer::develop(const Kernels&, const layout::DevelopConstants&);
template scene::ColorImage Developer::develop(const Kernels&, const layout::DevelopConstants&);

Print Developer::start(const Kernels& kernels, const layout::DevelopConstants& constants) {
  Print print{.size = {constants.region.z, constants.region.w}};
  for (const Rect& place : squares_of(constants.region))
    add_square(kernels, constants, place, print);
  return print;
}

std::shared_ptr<gpu::Buffer> Developer::free_readback(std::size_t bytes) {
  const auto found = std::ranges::find_if(readbacks_, [&](const auto& buffer) {
    return buffer.use_count() == 1 && buffer->size() == bytes;
  });
  if (found != readbacks_.end()) return *found;
  return readbacks_.emplace_back(std::make_shared<gpu::Buffer>(
      device_, bytes, 0, gpu::Location::readback, "the developed picture"));
}

void Developer::add_square(const Kernels& kernels, layout::DevelopConstants constants,
                           const Rect& place, Print& print) {
  const Rect square{constants.region.x + place.x, constants.region.y + place.y, place.width,
                    place.height};
  constants.region = to_vector(square);
  constants.source =
      to_vector(square.grown(layout::DENOISE_MARGIN).clipped(to_rect(constants.source)));
  const std::size_t pixel_bytes =
      constants.tone == layout::DEVELOP_FLOAT ? sizeof(glm::vec4) : sizeof(glm::u8vec4);
  print.squares.push_back({place, free_readback(pixel_bytes * DEVELOP_SIDE * DEVELOP_SIDE)});
  print.ticket = device_.submit([&](VkCommandBuffer commands) {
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
    const VkBufferCopy copy{.size = square.area() * pixel_bytes};
    vkCmdCopyBuffer(commands, picture_.get(), print.squares.back().pixels->get(), 1, &copy);
  });
}

}  // namespace burin::tracer
