#pragma once

#include <thread>

#include "server/api/services.hpp"
#include "server/net/listener.hpp"
#include "tests/support/process.hpp"

namespace burin::support {

/// The server inside this process, on a free loopback port, with the scene as project "test".
class LocalServer {
 public:
  static constexpr const char* token = "secret";

  LocalServer(scene::Scene scene, const scheduling::SchedulerOptions& options,
              imports::ImportOptions imports = {.program = burin_program()});
  ~LocalServer();
  LocalServer(const LocalServer&) = delete;
  LocalServer& operator=(const LocalServer&) = delete;

  int port() const { return port_; }
  std::string data() const { return folder_ / "data"; }
  static std::string socket_target() { return std::string("/ws?token=") + token; }
  sculpt::Snapshot document(const std::string& id = "test") {
    return services_.projects.open(id)->snapshot();
  }
  jobs::Queue& jobs() { return services_.jobs; }
  scheduling::Scheduler& scheduler() { return services_.devices.first(); }

 private:
  TemporaryFolder folder_;
  net::Listener listener_{{.port = 0}};
  int port_ = listener_.port();
  api::Services services_;

  std::jthread thread_;
};

}  // namespace burin::support
