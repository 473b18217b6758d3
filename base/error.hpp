#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace burin {

/// An expected failure. Its message is for the user: it names the cause and, if it can, the cure.
class Error : public std::runtime_error {
 public:
  template <typename... Args>
  explicit Error(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

/// Things that the user should know but that did not stop the work.
using Warnings = std::vector<std::string>;

}  // namespace burin
