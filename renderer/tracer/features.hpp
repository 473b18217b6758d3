#pragma once

#include "renderer/scene/scene.hpp"

namespace burin::tracer {

/// What a scene uses, so that kernels can leave out the rest.
struct Features {
  bool cutouts = false;
  bool glass = false;
  bool more_maps = false;     ///< Any of a material but its colour map.
  bool local_lights = false;  ///< Any but suns.
  bool overlays = false;
  bool emitters = false;  ///< A ray can find light elsewhere than at infinity.
};

Features features_of(const scene::Scene& scene);

}  // namespace burin::tracer
