// Draw raises the surface by the falloff.
#include "server/sculpt/brush/tool.hpp"

namespace burin::sculpt {

Tool draw_tool() {
  const auto prepare = [](const DabContext& context) {
    return DabEffect{.uniform = {.rise = context.sign() * draw_rise * context.dab.amount}};
  };
  return {prepare};
}

}  // namespace burin::sculpt
