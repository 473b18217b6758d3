#pragma once

#include "renderer/geometry/prisms.hpp"

namespace burin::sculpt {

/// Settings from the command line, which stand in for a scene's own and are not stored.
struct Overrides {
  geometry::Method method = geometry::Method::exact;
  std::optional<float> step;
  std::optional<int> samples;
  std::optional<int> bounces;
  std::optional<float> exposure;

  /// Each applies for as long as its setting is what it was in `original`.
  void apply(scene::RenderSettings& settings, const scene::RenderSettings& original) const {
    const auto set = [&](auto member, const auto& value) {
      if (value && settings.*member == original.*member) settings.*member = *value;
    };
    set(&scene::RenderSettings::step, step);
    set(&scene::RenderSettings::samples, samples);
    set(&scene::RenderSettings::bounces, bounces);
    set(&scene::RenderSettings::exposure, exposure);
  }
};

}  // namespace burin::sculpt
