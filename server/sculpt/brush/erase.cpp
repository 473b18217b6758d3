// Erase takes the stroke's layer back to no height. Inverted, it strengthens the layer.
#include "server/sculpt/brush/tool.hpp"

namespace burin::sculpt {

Tool erase_tool() {
  const auto prepare = [](const DabContext& context) {
    return DabEffect{.uniform = {.cover = cover_rate * context.dab.amount}};
  };
  const auto targets = [](const protocol::Brush& brush) {
    return std::vector<Target>{{brush.invert ? Target::exaggerate : Target::approach}};
  };
  return {prepare, targets};
}

}  // namespace burin::sculpt
