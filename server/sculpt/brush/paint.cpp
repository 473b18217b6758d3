// Paint lays down colour, roughness and metallic, or cuts holes, with relief if the brush has a
// height.
#include "server/sculpt/brush/tool.hpp"

namespace burin::sculpt {

std::vector<Target> color_targets(const protocol::Brush& brush) {
  namespace overlay = scene::overlay;
  const bool is_own = brush.image_colors && brush.stamps() && !brush.invert;
  const glm::vec4 paint = brush.invert ? glm::vec4(0) : glm::vec4(brush.color, 1);
  std::vector<Target> maps;
  for (const auto channel : {overlay::red, overlay::green, overlay::blue, overlay::cover}) {
    maps.push_back({is_own && channel != overlay::cover ? Target::own_color : Target::approach,
                    paint[channel], channel});
  }
  return maps;
}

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
    if (brush.paints_color) std::ranges::copy(color_targets(brush), std::back_inserter(maps));
    const float full = brush.invert ? 0 : 1;
    if (brush.roughness)
      maps.insert(maps.end(), {{Target::approach, full * *brush.roughness, overlay::roughness},
                               {Target::approach, full, overlay::roughness_cover}});
    if (brush.metallic)
      maps.insert(maps.end(), {{Target::approach, full * *brush.metallic, overlay::metallic},
                               {Target::approach, full, overlay::metallic_cover}});
    return maps;
  };
  return {prepare, targets};
}

}  // namespace burin::sculpt
