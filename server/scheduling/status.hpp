// What a device is doing, for the admin page and the metrics.
#pragma once

#include <optional>
#include <vector>

#include "server/clients/client_status.hpp"

namespace burin::scheduling {

struct ProjectStatus {
  std::string project;
  std::string name;
  std::uint64_t device_bytes;
  std::int64_t unsaved;
  std::optional<std::string> storage_fault;
  std::vector<clients::ClientStatus> viewers;
};

struct DeviceStatus {
  std::string name;
  std::string traversal;
  bool answers = true;  ///< If not, the device is lost or its scheduler is held up.
  std::uint64_t used_bytes = 0;
  std::uint64_t memory_bytes = 0;
  double busy_ms = 0;
  std::string warning;  ///< As in tracer::DeviceInfo.
  std::vector<ProjectStatus> projects;
};

}  // namespace burin::scheduling
