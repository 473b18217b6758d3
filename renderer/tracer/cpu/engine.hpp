// The CPU back end: native vector code on the host's own prisms and maps.
#pragma once

#include "renderer/tracer/engine.hpp"

namespace burin::tracer::cpu {

DeviceInfo describe(const DeviceOptions& options);

/// Its work is done by the time that a call returns, on the caller's thread and its own.
std::shared_ptr<Engine> open_engine(const DeviceOptions& options, std::string warning = {});

}  // namespace burin::tracer::cpu
