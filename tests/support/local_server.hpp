#pragma once

#include <thread>

#include "server/net/listener.hpp"

namespace burin::support {

/// The server inside this process, on a free loopback port.
class LocalServer {
 public:
  static constexpr const char* token = "secret";

  LocalServer(scene::Scene scene, const stream::StreamOptions& options)
      : project_(geometry::Stage(std::move(scene), geometry::Method::exact)),
        scheduler_(project_, options),
        thread_([this] { listener_.run(token, project_, scheduler_, [] {}); }) {}
  ~LocalServer() { listener_.stop(); }
  LocalServer(const LocalServer&) = delete;
  LocalServer& operator=(const LocalServer&) = delete;

  int port() const { return port_; }
  static std::string socket_target() { return std::string("/ws?token=") + token; }
  const sculpt::Project& project() const { return project_; }
  stream::Scheduler& scheduler() { return scheduler_; }

 private:
  net::Listener listener_{"127.0.0.1", 0};
  int port_ = listener_.port();
  sculpt::Project project_;
  stream::Scheduler scheduler_;
  std::jthread thread_;
};

}  // namespace burin::support
