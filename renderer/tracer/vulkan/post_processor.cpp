#include "renderer/tracer/vulkan/post_processor.hpp"

#include <algorithm>

#include "base/rect.hpp"

namespace burin::tracer::vulkan {
namespace {

using layout::POST_PROCESS_SIDE;

}  // namespace

PostProcessor::PostProcessor(Device& device)
    : device_(device),
      scratch_(device,
               {VK_FORMAT_R32G32B32A32_SFLOAT, layout::POST_PROCESS_SOURCE_SIDE,
                layout::POST_PROCESS_SOURCE_SIDE, 4},
               VK_IMAGE_USAGE_STORAGE_BIT, "the denoiser"),
      picture_(device, sizeof(glm::vec4) * POST_PROCESS_SIDE * POST_PROCESS_SIDE,
               VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, Location::device, "the finished picture") {}

std::vector<Binding> PostProcessor::bindings() const {
  return {Binding::storage(layout::BIND_SCRATCH, scratch_),
          Binding::storage(layout::BIND_PICTURE, picture_)};
}

template <typename Pixel>
scene::Image<Pixel> PostProcessor::post_process(const Kernels& kernels,
                                                const layout::PostProcessConstants& constants) {
  scene::Image<Pixel> picture(constants.region.z, constants.region.w);
  // The device works on one square while the host copies the last.
  Readback last;
  const auto collect = [&] {
    device_.wait(last.ticket);
    last.paste_into(picture);
  };
  for (const Rect& place : post_process_squares(constants)) {
    Readback next;
    add_square(kernels, constants, place, next);
    collect();
    last = std::move(next);
  }
  collect();
  return picture;
}

template scene::FloatImage PostProcessor::post_process(const Kernels&,
                                                       const layout::PostProcessConstants&);
template scene::ColorImage PostProcessor::post_process(const Kernels&,
                                                       const layout::PostProcessConstants&);

Readback PostProcessor::start(const Kernels& kernels,
                              const layout::PostProcessConstants& constants) {
  Readback readback;
  readback.size = {constants.region.z, constants.region.w};
  for (const Rect& place : post_process_squares(constants))
    add_square(kernels, constants, place, readback);
  return readback;
}

std::shared_ptr<Buffer> PostProcessor::free_readback(std::size_t bytes) {
  const auto found = std::ranges::find_if(readbacks_, [&](const auto& buffer) {
    return buffer.use_count() == 1 && buffer->size() == bytes;
  });
  if (found != readbacks_.end()) return *found;
  return readbacks_.emplace_back(
      std::make_shared<Buffer>(device_, bytes, 0, Location::readback, "the finished picture"));
}

void PostProcessor::add_square(const Kernels& kernels, layout::PostProcessConstants constants,
                               const Rect& place, Readback& readback) {
  constants = for_square(constants, place);
  const std::size_t pixel_bytes =
      constants.tone == layout::OUTPUT_FLOAT ? sizeof(glm::vec4) : sizeof(glm::u8vec4);
  readback.squares.push_back(
      {place, free_readback(pixel_bytes * POST_PROCESS_SIDE * POST_PROCESS_SIDE)});
  readback.ticket = device_.submit([&](VkCommandBuffer commands) {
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
    dispatch_over(shaders::post_process, constants.region);
    const VkBufferCopy copy{.size = place.area() * pixel_bytes};
    vkCmdCopyBuffer(commands, picture_.get(), readback.squares.back().pixels->get(), 1, &copy);
  });
}

}  // namespace burin::tracer::vulkan
