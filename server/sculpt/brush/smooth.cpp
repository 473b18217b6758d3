// Smooth pulls the map towards a blurred copy of itself.
#include "server/sculpt/blur.hpp"
#include "server/sculpt/brush/tool.hpp"

namespace burin::sculpt {

Tool smooth_tool() {
  const auto prepare = [](const DabContext& context) {
    const Dab& dab = context.dab;
    const float rate = context.brush.invert ? -inverted_rate : 1;
    BlurredValues values(context.prepared, dab.object, context.copy, dab.radius,
                         context.texel_size());
    return DabEffect{.at = [&dab, rate, blurred = std::move(values)](const LocalPoint& point,
                                                                     float weight, float value) {
      const float share = std::min(dab.amount * weight, 1.0F);
      return Effect{rate * share * (blurred.at(point, value) - value)};
    }};
  };
  return {prepare};
}

}  // namespace burin::sculpt
