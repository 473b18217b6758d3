#include "renderer/tracer/vulkan/developer.hpp"

#include <algorithm>

#include "base/rect.hpp"

namespace burin::tracer::vulkan {
namespace {

using layout::DEVELOP_SIDE;

}  // namespace

Developer::Developer(Device& device)
    : device_(device),
      scratch_(device,
               {VK_FORMAT_R32G32B32A32_SFLOAT, layout::DEVELOP_SOURCE_SIDE,
                layout::DEVELOP_SOURCE_SIDE, 2},
               VK_IMAGE_USAGE_STORAGE_BIT, "the denoiser"),
      picture_(device, sizeof(glm::vec4) * DEVELOP_SIDE * DEVELOP_SIDE,
               VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, Location::device, "the developed picture") {}

std::vector<Binding> Developer::bindings() const {
  return {Binding::storage(layout::BIND_SCRATCH, scratch_),
          Binding::storage(layout::BIND_PICTURE, picture_)};
}

template <typename Pixel>
scene::Image<Pixel> Developer::develop(const Kernels& kernels,
                                       const layout::DevelopConstants& constants) {
  scene::Image<Pixel> picture(constants.region.z, constants.region.w);
  for (const Rect& place : develop_squares(constants)) {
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
  Print print;
  print.size = {constants.region.z, constants.region.w};
  for (const Rect& place : develop_squares(constants)) add_square(kernels, constants, place, print);
  return print;
}

std::shared_ptr<Buffer> Developer::free_readback(std::size_t bytes) {
  const auto found = std::ranges::find_if(readbacks_, [&](const auto& buffer) {
    return buffer.use_count() == 1 && buffer->size() == bytes;
  });
  if (found != readbacks_.end()) return *found;
  return readbacks_.emplace_back(
      std::make_shared<Buffer>(device_, bytes, 0, Location::readback, "the developed picture"));
}

void Developer::add_square(const Kernels& kernels, layout::DevelopConstants constants,
                           const Rect& place, Print& print) {
  constants = for_square(constants, place);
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
    const VkBufferCopy copy{.size = place.area() * pixel_bytes};
    vkCmdCopyBuffer(commands, picture_.get(), print.squares.back().pixels->get(), 1, &copy);
  });
}

}  // namespace burin::tracer::vulkan
