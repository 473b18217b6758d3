#include "server/net/listener.hpp"

#include <spdlog/spdlog.h>

#include "server/api/services.hpp"
#include "server/api/url.hpp"
#include "server/net/connections.hpp"

// These must follow connections.hpp; see there.
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>

namespace burin::net {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

struct Listener::State {
  asio::io_context context{1};
  tcp::acceptor acceptor{context};
  asio::steady_timer pause{context};
  asio::steady_timer tidying{context};

  asio::steady_timer checking{context};
  Tls tls;
  std::vector<std::string> proxies;

  /// Out of file descriptors, newcomers wait in the kernel's backlog.
  void accept(ServerState& server) {
    acceptor.async_accept([this, &server](error_code error, Socket socket) {
      if (error) {
        accept_later(server);
        return;
      }
      socket.set_option(tcp::no_delay(true), error);
      accept(server);
      start_http(std::move(socket), server);
    });
  }

  void check_access_later(ServerState& server) {
    checking.expires_after(limits::access_check);
    checking.async_wait([this, &server](error_code) {
      check_access_later(server);
      server.services.access.refresh();
      server.access_checks.remove_if([](const auto& check) { return !check(); });
    });
  }

  void tidy_later(ServerState& server) {
    tidying.expires_after(std::chrono::seconds(30));
    tidying.async_wait([this, &server](error_code) {
      server.disk.post([this, &server] {
        server.services.tidy();
        asio::post(context, [this, &server] { tidy_later(server); });
      });
    });
  }

  void accept_later(ServerState& server) {
    pause.expires_after(std::chrono::milliseconds(50));
    pause.async_wait([this, &server](error_code) { accept(server); });
  }
};

Listener::Listener(const ListenOptions& options) : state_(std::make_unique<State>()) {
  if (!options.tls_certificate.empty())
    state_->tls = load_tls(options.tls_certificate, options.tls_key);
  state_->proxies = options.proxies;
  const std::string& host = options.host;
  const int port = options.port;
  error_code error;
  const auto found =
      tcp::resolver(state_->context)
          .resolve(host, std::to_string(port), tcp::resolver::numeric_service, error);
  if (error || found.empty())
    throw Error("--host \"{}\" is not an address: {}", host, error.message());
  const tcp::endpoint endpoint = *found.begin();
  tcp::acceptor& acceptor = state_->acceptor;
  acceptor.open(endpoint.protocol(), error);
  if (!error) acceptor.set_option(tcp::acceptor::reuse_address(true), error);
  if (!error) acceptor.bind(endpoint, error);
  if (!error) acceptor.listen(tcp::acceptor::max_listen_connections, error);
  if (error == asio::error::address_in_use) {
    throw Error(
        "port {} on {} is already in use; stop the program that has it, or pass another --port",
        port, host);
  }
  if (error) throw Error("cannot listen on {} port {}: {}", host, port, error.message());
}

Listener::~Listener() = default;

int Listener::port() const {
  return state_->acceptor.local_endpoint().port();
}

bool Listener::is_loopback() const {
  return state_->acceptor.local_endpoint().address().is_loopback();
}

std::string Listener::url(const std::string& token) const {
  const asio::ip::address address = state_->acceptor.local_endpoint().address();
  const std::string host = address.is_v6() ? "[" + address.to_string() + "]" : address.to_string();
  return fmt::format("http{}://{}:{}/?token={}", state_->tls ? "s" : "", host, port(),
                     api::percent_encode(token));
}

void Listener::run(api::Services& services, const std::function<void()>& on_ready) {
  ServerState server{services, state_->tls, state_->proxies};
  state_->check_access_later(server);
  state_->tidy_later(server);
  asio::signal_set signals(state_->context, SIGINT, SIGTERM);
  signals.async_wait([this](error_code, int) { stop(); });
  state_->accept(server);
  on_ready();
  while (!state_->context.stopped()) {
    try {
      state_->context.run();
    } catch (const std::exception& error) {
      // Unwinding has freed the connection whose handler threw. The others go on.
      spdlog::error("a connection was dropped: {}", error.what());
    }
  }
  services.importer.cancel();
}

void Listener::stop() {
  state_->context.stop();
}

}  // namespace burin::net
