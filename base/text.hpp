#pragma once

#include <string>

namespace burin {

/// "a, b or c", for a message that lists what is allowed. `spell` gives an item's text.
template <typename Items, typename Spell>
std::string list_alternatives(const Items& items, const Spell& spell) {
  std::string text;
  std::size_t left = std::size(items);
  for (const auto& item : items) {
    text += spell(item);
    if (--left > 0) text += left == 1 ? " or " : ", ";
  }
  return text;
}

}  // namespace burin
