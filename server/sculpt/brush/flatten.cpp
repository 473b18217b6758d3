// Flatten pulls the surface to the plane that fits it best.
#include "server/sculpt/brush/tool.hpp"
#include "server/sculpt/plane_fit.hpp"

namespace burin::sculpt {

Tool flatten_tool() {
  const auto prepare = [](const DabContext& context) {
    const Dab& dab = context.dab;
    const float rate = context.brush.invert ? -inverted_rate : 1;
    const Plane plane =
        fit_plane(context.prepared, dab.object, context.prepared.displacement(dab.object).map,
                  context.copy, dab.radius);
    return DabEffect{.at = [&dab, rate, plane](const LocalPoint& point, float weight, float) {
      return Effect{rate * plane.step_towards(point, dab.amount * weight) * point.gain};
    }};
  };
  return {prepare};
}

}  // namespace burin::sculpt
