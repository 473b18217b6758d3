#pragma once

#include <string>
#include <vector>

namespace burin {

inline std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::size_t end = std::min(text.find(separator, begin), text.size());
    parts.push_back(text.substr(begin, end - begin));
    begin = end + 1;
  }
  return parts;
}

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
