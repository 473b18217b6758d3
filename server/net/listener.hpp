#pragma once

#include <functional>
#include <memory>
#include <string>

#include <vector>

namespace burin::api {
class Services;
}

namespace burin::net {

struct ListenOptions {
  std::string host = "127.0.0.1";
  int port = 8080;
  std::string tls_certificate;
  std::string tls_key;
  std::vector<std::string> proxies;  ///< Addresses beside loopback whose X-Forwarded-For counts.
};

/// The server's socket, and the loop that serves its connections.
class Listener {
 public:
  /// Takes the port at once, so that a taken one is found before a scene has loaded. Throws an
  /// Error that names the cause.
  explicit Listener(const ListenOptions& options);
  ~Listener();
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  int port() const;
  bool is_loopback() const;
  /// The page's address with the token.
  std::string url(const std::string& token) const;

  /// Serves on the calling thread until `stop`, SIGINT or SIGTERM. `on_ready` is called once the
  /// signals are caught. The services must be destroyed before the listener.
  void run(api::Services& services, const std::function<void()>& on_ready);
  /// Any thread may call it.
  void stop();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace burin::net
