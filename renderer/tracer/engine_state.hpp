#pragma once

#include "renderer/gpu/uploader.hpp"
#include "renderer/tracer/developer.hpp"
#include "renderer/tracer/engine.hpp"
#include "renderer/tracer/wavefront.hpp"

namespace burin::tracer {

struct Engine::State {
  explicit State(const gpu::DeviceOptions& options)
      : cache_folder(options.cache_folder),
        device(options),
        uploader(device),
        wavefront(device),
        developer(device),
        small_film(device, layout::BLOCK_SIDE, layout::BLOCK_SIDE, "a film") {}

  std::filesystem::path cache_folder;
  gpu::Device device;
  /// By their specialisation constants. The members that follow wait for the device as they go.
  std::map<std::vector<std::uint32_t>, gpu::Pipelines> pipelines;
  gpu::Uploader uploader;
  Wavefront wavefront;
  Developer developer;
  Film small_film;  ///< For warming up, and for the layout that all films share.
};

}  // namespace burin::tracer
