#pragma once

#include "renderer/tracer/engine.hpp"

namespace burin::selftest {

struct Speed {
  double camera_rays_per_second;
  double path_rays_per_second;  ///< Camera, bounce and shadow rays together, with their shading.
  /// From the start of a dab to its 256 by 256 region, path traced once, in host memory.
  double edit_ms;
};

/// The side of the map that the paper's figures are for.
inline constexpr int paper_map_side = 4096;

/// Takes a few seconds on any device. The middle of the scene's view must be sculptable.
Speed measure_speed(const std::shared_ptr<tracer::Engine>& engine, const scene::Scene& scene);

}  // namespace burin::selftest
