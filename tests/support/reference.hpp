#pragma once

#include <functional>

#include "tests/support/tessellation.hpp"

struct RTCSceneTy;

namespace burin::support {

using DepthImage = scene::Image<float>;

/// A scene's tessellation, traced by Embree.
class Reference {
 public:
  /// `cuts` says how finely to cut each object.
  Reference(const scene::Scene& scene, const std::function<int(const scene::Object&)>& cuts);
  /// With about this many triangles for each displaced object.
  Reference(const scene::Scene& scene, double triangles);

  std::size_t triangle_count() const;

  /// As `--pass depth`, on all cores: one ray at a time, or packets of eight.
  DepthImage depth(const scene::Camera& camera, int width, int height, bool packets = false) const;

 private:
  std::vector<Tessellation> parts_;
  std::shared_ptr<RTCSceneTy> scene_;
};

/// Of the pixels that either picture hits, the share that differ by more than `tolerance`.
double share_differing(const scene::FloatImage& traced, const DepthImage& reference,
                       double tolerance);

}  // namespace burin::support
