// What a device is doing, for the admin page and the metrics.
#pragma once

#include <glm/vec2.hpp>
#include <optional>
#include <string>

#include "protocol/rights.hpp"

namespace burin::stream {

struct ViewerStatus {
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

struct RoomStatus {
  std::string project;
  std::string name;
  std::uint64_t device_bytes;
  std::int64_t unsaved;
  std::optional<std::string> storage_fault;
  std::vector<ViewerStatus> viewers;
};

struct DeviceStatus {
  std::string name;
  std::string traversal;
  bool answers = true;  ///< If not, the device is lost or its scheduler is held up.
  std::uint64_t used_bytes = 0;
  std::uint64_t memory_bytes = 0;
  double busy_ms = 0;
  std::vector<RoomStatus> rooms;
};

}  // namespace burin::stream
