// Mask fills the overlay that protects the surface from all other tools, or hides its layer.
#include "server/sculpt/brush/tool.hpp"

namespace burin::sculpt {

Tool mask_tool() {
  const auto prepare = [](const DabContext& context) {
    return DabEffect{.uniform = {.cover = cover_rate * context.dab.amount}};
  };
  const auto targets = [](const protocol::Brush& brush) {
    return std::vector<Target>{
        {Target::fill, brush.invert ? -1.0F : 1.0F,
         brush.layer_mask ? scene::overlay::layer_mask : scene::overlay::mask}};
  };
  return {prepare, targets};
}

}  // namespace burin::sculpt
