// Stamp presses a shape or an image into the surface.
#include "server/sculpt/brush/tool.hpp"

namespace burin::sculpt {

DabEffect press_stamp(const DabContext& context, float height) {
  constexpr float stamp_rise = 0.7F;  // Radii.
  const Dab& dab = context.dab;
  const protocol::Brush& brush = context.brush;
  const std::optional<protocol::Shape> shape = brush.stamped_shape();
  const bool sinks = shape && is_sunken(*shape);
  const Effect full{(sinks ? -context.sign() : context.sign()) * stamp_rise * height * dab.amount,
                    cover_rate * dab.amount};
  const int level = dab.stamp->level_for(2 * dab.radius / context.texel_size());
  return {.at =
              [&dab, full, level, has_colors = brush.image_colors](const LocalPoint& point,
                                                                   float weight, float) {
                const float relief = dab.stamp->at(level, {point.x, point.y});
                return Effect{
                    full.rise * weight * relief * point.gain,
                    full.cover * weight * glm::smoothstep(0.0F, 0.2F, relief),
                    has_colors ? dab.stamp->color_at(level, {point.x, point.y}) : glm::vec3(0)};
              },
          .merges = shape && protocol::is_pattern(*shape)};
}

Tool stamp_tool() {
  const auto prepare = [](const DabContext& context) {
    return context.dab.stamp ? press_stamp(context, 1) : DabEffect{};
  };
  const auto targets = [](const protocol::Brush& brush) {
    protocol::Brush laying = brush;
    laying.invert = false;
    std::vector<Target> maps = brush.image_colors ? color_targets(laying) : std::vector<Target>();
    maps.push_back({Target::rise});
    return maps;
  };
  return {prepare, targets};
}

}  // namespace burin::sculpt
