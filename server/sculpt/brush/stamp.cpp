// Stamp presses a shape or an image into the surface.
#include "server/sculpt/brush/tool.hpp"

namespace burin::sculpt {

DabEffect press_stamp(const DabContext& context, float height) {
  constexpr float stamp_rise = 0.7F;  // Radii.
  const Dab& dab = context.dab;
  const protocol::Brush& brush = context.brush;
  const bool sinks = brush.image.empty() && brush.shape && is_sunken(*brush.shape);
  const Effect full{(sinks ? -context.sign() : context.sign()) * stamp_rise * height * dab.amount,
                    cover_rate * dab.amount};
  const int level = dab.stamp->level_for(2 * dab.radius / context.texel_size());
  return {.at =
              [&dab, full, level](const LocalPoint& point, float weight, float) {
                const float relief = dab.stamp->at(level, {point.x, point.y});
                return Effect{full.rise * weight * relief * point.gain,
                              full.cover * weight * glm::smoothstep(0.0F, 0.2F, relief)};
              },
          .merges = brush.image.empty() && brush.shape && protocol::is_pattern(*brush.shape)};
}

Tool stamp_tool() {
  const auto prepare = [](const DabContext& context) {
    return context.dab.stamp ? press_stamp(context, 1) : DabEffect{};
  };
  return {prepare};
}

}  // namespace burin::sculpt
