#pragma once

#include <stdexcept>
#include <string>

namespace burin::clients {

/// A message that is well formed, but not allowed now. Nothing has changed.
class Refused : public std::runtime_error {
 public:
  Refused(const char* refusal_code, const std::string& message)
      : std::runtime_error(message), code(refusal_code) {}
  const char* code;
};

inline void require_order(bool condition, const char* message) {
  if (!condition) throw Refused("bad_order", message);
}

}  // namespace burin::clients
