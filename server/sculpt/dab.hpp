#pragma once

#include "protocol/brush.hpp"
#include "server/sculpt/document.hpp"
#include "server/sculpt/gutters.hpp"
#include "server/sculpt/mirrored_dab.hpp"
#include "server/sculpt/stamp.hpp"

namespace burin::sculpt {

/// One application of a brush. Lengths are in render units.
struct Dab {
  int object;
  int layer = 0;  ///< Its place in the object's list.
  std::vector<MirroredDab> copies;
  float radius;
  /// The strength with the pressure. Unless the brush stamps, it is also in proportion to the
  /// spacing, so that the stroke's effect does not depend on that.
  float amount;
  float texel_size = 0;
  float grain = 1;  ///< The same throughout a stroke, so that its noise lines up.
  const Stamp* stamp = nullptr;
  /// The object's summed map as the stroke found it. Without one, the dab is a stroke by itself.
  const scene::HeightMap* before = nullptr;
  const Stamp* tip = nullptr;
  /// For a dab that is a rectangle and no disc: half of its sides, in radii.
  std::optional<glm::vec2> rectangle;
  float reach = 1;  ///< That of its ball, in radii.
  /// Where the pointer is on the glass that it is seen through, in world space.
  std::optional<scene::Sphere> seen_through;

  const scene::HeightMap& heights_before(const geometry::PreparedScene& prepared) const {
    return before ? *before : prepared.displacement(object).map;
  }
};

/// The object with the dab, or nothing if that changes no texel. A texel that several triangles or
/// copies share gets the dab once.
std::optional<SculptObject> paint_dab(const Dab& dab, const protocol::Brush& brush,
                                      const SculptObject& sculpted,
                                      const geometry::PreparedScene& prepared, Gutters& gutters);

}  // namespace burin::sculpt
