// Clay lifts what lies below a plane that floats a little above the surface, so hollows fill first.
// Inverted, it shaves off what stands above the surface's own plane, and so can dig no hole.
#include "server/sculpt/brush/tool.hpp"
#include "server/sculpt/plane_fit.hpp"

namespace burin::sculpt {

Tool clay_tool() {
  const auto prepare = [](const DabContext& context) {
    constexpr float thickness = 0.18F;  // Radii.
    const Dab& dab = context.dab;
    const float sign = context.sign();
    // On the surface that earlier dabs have left, each would stand a step higher.
    Plane plane = fit_plane(context.prepared, dab.object, dab.heights_before(context.prepared),
                            context.copy, dab.radius);
    if (!context.brush.invert) plane.height += thickness;
    return DabEffect{.at = [&dab, sign, plane](const LocalPoint& point, float weight, float) {
      const float step = plane.step_towards(point, dab.amount * weight);
      return Effect{sign * step > 0 ? step * point.gain : 0};
    }};
  };
  return {prepare};
}

}  // namespace burin::sculpt
