// Crease cuts a cusp, with its tip rounded enough that the dabs join up.
#include "server/sculpt/brush/tool.hpp"

namespace burin::sculpt {

Tool crease_tool() {
  const auto prepare = [](const DabContext& context) {
    constexpr float depth = 0.15F;  // Radii.
    const float rise = -context.sign() * depth * context.dab.amount;
    return DabEffect{.at = [rise](const LocalPoint& point, float weight, float) {
      const float side =
          positive_part(1 - std::sqrt(point.x * point.x + point.y * point.y + 0.002F));
      return Effect{rise * weight * side * side * side * side * point.gain};
    }};
  };
  return {prepare};
}

}  // namespace burin::sculpt
