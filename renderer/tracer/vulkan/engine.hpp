#pragma once

#include "renderer/tracer/engine.hpp"
#include "renderer/tracer/vulkan/instance.hpp"

namespace burin::tracer::vulkan {

/// `device` is one of the instance's.
std::shared_ptr<Engine> open_engine(Instance instance, const DeviceInfo& device,
                                    const DeviceOptions& options);

}  // namespace burin::tracer::vulkan
