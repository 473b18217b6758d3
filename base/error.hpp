#pragma once

#include <fmt/core.h>

#include <cerrno>
#include <stdexcept>
#include <string>
#include <system_error>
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

/// A thing that was asked for by name is not there. `code` is that of the HTTP error.
class NotFound : public Error {
 public:
  template <typename... Args>
  NotFound(const char* error_code, fmt::format_string<Args...> format, Args&&... args)
      : Error(format, std::forward<Args>(args)...), code(error_code) {}
  const char* code;
};

/// A limit on what may be under way is reached; later the same may work.
class Busy : public Error {
 public:
  using Error::Error;
};

/// The text for `errno`.
inline std::string system_message() {
  return std::generic_category().message(errno);
}

/// Things that the user should know but that did not stop the work.
using Warnings = std::vector<std::string>;

}  // namespace burin
