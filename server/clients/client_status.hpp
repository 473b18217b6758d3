#pragma once

#include <glm/vec2.hpp>
#include <string>

#include "protocol/rights.hpp"

namespace burin::clients {

/// What one connection is doing, for the admin page and the metrics.
struct ClientStatus {
  std::int64_t id;
  std::string name;
  std::string address;
  protocol::Right right;
  glm::ivec2 size;
  double seconds;
  std::int64_t frames;
  double device_ms;
  std::size_t queued_inputs;
  bool is_sculpting;
};

}  // namespace burin::clients
