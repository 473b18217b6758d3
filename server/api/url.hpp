// The parts of a request's target, and percent-encoding (RFC 3986).
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/text.hpp"

namespace burin::api {

/// Decoded after splitting, so a name may hold a slash.
struct Target {
  std::vector<std::string> segments;  ///< Of the path: "/" has one, which is empty.
  std::map<std::string, std::string, std::less<>> query;

  /// Empty if the query lacks it.
  std::string_view parameter(std::string_view name) const;
};

/// Nothing if the target does not start with a slash, or has a broken escape.
std::optional<Target> parse_target(std::string_view text);

std::string percent_encode(std::string_view text);

}  // namespace burin::api
