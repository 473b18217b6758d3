#include "server/sculpt/brush/tool.hpp"

#include <algorithm>

namespace burin::sculpt {

Tool tool_of(const protocol::Brush& brush) {
  constexpr std::array makers{
#define BURIN_TOOL(name, ...) name##_tool,
#include "protocol/tools.inc"
#undef BURIN_TOOL
  };
  return makers.at(static_cast<std::size_t>(brush.tool))();
}

bool changes_map(const protocol::Brush& brush, std::optional<scene::overlay::Channel> overlay) {
  return std::ranges::count(tool_of(brush).targets(brush), overlay, &Target::overlay) > 0;
}

}  // namespace burin::sculpt
