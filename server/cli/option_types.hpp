// Options whose wrong values are answered with what is allowed.
#pragma once

#include <CLI/CLI.hpp>
#include <charconv>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "server/api/url.hpp"

namespace burin::cli {

/// Adds an option whose text goes to `take`; an Error from that is wrong usage.
inline CLI::Option* add_parsed(CLI::App& app, const std::string& name, const std::string& type,
                               const std::string& help,
                               const std::function<void(const std::string&)>& take) {
  const auto take_or_refuse = [name, take](const std::string& text) {
    try {
      take(text);
    } catch (const Error& error) {
      throw CLI::ValidationError(name, error.what());
    }
  };
  return app.add_option_function<std::string>(name, take_or_refuse, help)->type_name(type);
}

template <typename Number>
Number parse_number(std::string_view text, Number low, Number high) {
  Number value{};
  if (text.starts_with('+')) text.remove_prefix(1);
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || !(value >= low && value <= high)) {
    throw Error("\"{}\" is not a number from {} to {}", text, low, high);
  }
  return value;
}

template <typename Number, typename Target>
CLI::Option* add_number(CLI::App& app, const std::string& name, Target& target, Number low,
                        Number high, const std::string& help) {
  return add_parsed(app, name, "N", help, [&target, low, high](const std::string& text) {
    target = parse_number(text, low, high);
  });
}

/// `names` are in the order of the enumeration.
template <typename Enum>
void add_choice(CLI::App& app, const std::string& name, Enum& target,
                const std::vector<std::string_view>& names, const std::string& help) {
  const std::string list = CLI::detail::join(names, "|");
  add_parsed(app, name, list, help, [&target, names, list](const std::string& text) {
    const auto found = std::ranges::find(names, text);
    if (found == names.end()) throw Error("\"{}\" is not one of {}", text, list);
    target = static_cast<Enum>(found - names.begin());
  });
}

/// Pixel counts, with `separator` between them; the first `zeros` of them may be 0.
inline std::vector<int> parse_pixels(const std::string& text, char separator, std::size_t count,
                                     std::size_t zeros) {
  const std::string lower = CLI::detail::to_lower(text);
  const std::vector<std::string_view> parts = split(lower, separator);
  if (parts.size() != count)
    throw Error("\"{}\" is not {} numbers joined by '{}'", text, count, separator);
  std::vector<int> numbers;
  numbers.reserve(count);
  for (const std::string_view part : parts) {
    numbers.push_back(
        parse_number(part, numbers.size() < zeros ? 0 : 1, limits::image_side_pixels));
  }
  return numbers;
}

}  // namespace burin::cli
