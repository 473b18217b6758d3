#pragma once

#include <functional>
#include <span>

#include "tests/support/tessellation.hpp"

struct RTCSceneTy;

namespace burin::support {

using DepthImage = scene::Image<float>;

/// In world space, with a unit direction.
struct WorldRay {
  glm::vec3 origin;
  glm::vec3 direction;
};

/// A scene's tessellation, traced by Embree.
class Reference {
 public:
  /// `cuts` says how finely to cut each object.
  Reference(const scene::Scene& scene, const std::function<int(const scene::Object&)>& cuts);
  /// With about this many triangles for each displaced object.
  Reference(const scene::Scene& scene, double triangles);

  std::size_t triangle_count() const;

  /// As `--pass depth`, on all cores: one ray at a time, or in packets as wide as the vectors.
  DepthImage depth(const scene::Camera& camera, int width, int height, bool packets = false) const;

  /// The distance to each ray's hit, or 0 for none, on all cores. With `any_hit` it is 1 for a hit.
  std::vector<float> cast(std::span<const WorldRay> rays, bool any_hit, bool packets) const;

 private:
  std::vector<Tessellation> parts_;
  std::shared_ptr<RTCSceneTy> scene_;
};

/// Builds the tessellation from Embree's grid primitive, which needs least memory, and traces the
/// scene's camera once. Returns the number of triangles.
std::size_t trace_as_grids(const scene::Scene& scene, int side,
                           const std::function<int(const scene::Object&)>& cuts);

/// Of the pixels that either picture hits, the share that differ by more than `tolerance`.
double share_differing(const scene::FloatImage& traced, const DepthImage& reference,
                       double tolerance);

}  // namespace burin::support
