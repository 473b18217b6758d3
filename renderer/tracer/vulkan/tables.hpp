// Helpers for the parts of a device's scene.
#pragma once

#include <algorithm>

#include "renderer/scene/scene.hpp"
#include "renderer/tracer/vulkan/buffer.hpp"

namespace burin::tracer::vulkan {

/// The most values that a table can hold on this device. A texel has four words.
template <typename Value>
std::size_t table_capacity(const Device& device) {
  return sizeof(glm::uvec4) * device.properties().limits.maxTexelBufferElements / sizeof(Value);
}

/// A texel buffer with room for `count` values. `noun` names them in errors.
template <typename Value>
Buffer make_table(Device& device, std::size_t count, std::string_view noun) {
  if (count > table_capacity<Value>(device)) {
    throw Error(
        "the scene has {} {}, and a table on {} holds {}; use coarser meshes or another device",
        count, noun, device.info().name, table_capacity<Value>(device));
  }
  return {device, count * sizeof(Value), VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT, Location::device,
          fmt::format("{} {}", count, noun)};
}

/// Names a pool in an error by its largest map, which is the one to shrink.
template <typename SizeOf>
std::string describe_maps(const scene::Scene& scene, std::string_view kind, const SizeOf& size_of) {
  const scene::Object& largest = *std::ranges::max_element(
      scene.objects, {},
      [&](const scene::Object& object) { return 1.0 * size_of(object).x * size_of(object).y; });
  return fmt::format("the {} maps, of which the largest is {}'s at {}x{}", kind, largest.name,
                     size_of(largest).x, size_of(largest).y);
}

}  // namespace burin::tracer::vulkan
