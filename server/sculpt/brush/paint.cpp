// Paint lays down colour or cuts holes, with relief if the brush has a height.
#include "server/sculpt/brush/tool.hpp"

namespace burin::sculpt {

Tool paint_tool() {
  const auto prepare = [](const DabContext& context) {
    const protocol::Brush& brush = context.brush;
    const auto height = static_cast<float>(brush.height);
    if (context.dab.stamp) return press_stamp(context, height);
    Effect effect{context.sign() * draw_rise * height * context.dab.amount,
                  cover_rate * context.dab.amount};
    // Coats add up quickly, which would leave only the lowest strengths for soft work.
    if (!brush.cutout) effect.cover *= static_cast<float>(brush.strength);
    return DabEffect{.uniform = effect};
  };
  const auto targets = [](const protocol::Brush& brush) {
    namespace overlay = scene::overlay;
    std::vector<Target> maps;
    if (brush.height != 0) maps.push_back({Target::rise});
    if (brush.cutout) {
      maps.push_back({Target::fill, brush.invert ? -1.0F : 1.0F, overlay::cut});
      return maps;
    }
    const glm::vec4 paint = brush.invert ? glm::vec4(0) : glm::vec4(brush.color, 1);
    for (const auto channel : {overlay::red, overlay::green, overlay::blue, overlay::cover})
      maps.push_back({Target::approach, paint[channel], channel});
    return maps;
  };
  return {prepare, targets};
}

}  // namespace burin::sculpt
