// Clay lifts what lies below a plane that floats a little above the surface, so hollows fill first.
#include "server/sculpt/brush/tool.hpp"
#include "server/sculpt/plane_fit.hpp"

namespace burin::sculpt {

Tool clay_tool() {
  const auto prepare = [](const DabContext& context) {
    constexpr float thickness = 0.14F;  // Radii.
    const Dab& dab = context.dab;
    const float sign = context.sign();
    Plane plane = fit_plane(context.prepared, dab.object, context.copy, dab.radius);
    plane.height += sign * thickness;
    return DabEffect{.at = [&dab, sign, plane](const LocalPoint& point, float weight, float) {
      const float step = plane.step_towards(point, dab.amount * weight);
      return Effect{sign * step > 0 ? step * point.gain : 0};
    }};
  };
  return {prepare};
}

}  // namespace burin::sculpt
