#pragma once

// Boost 1.74's Asio uses <utility> without including it.
// clang-format off
#include <utility>
// clang-format on

#include <boost/beast/core/buffers_range.hpp>
#include <boost/beast/core/role.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <functional>

namespace boost::asio::ssl {
class context;
}

namespace burin::net {

using Socket = boost::asio::ip::tcp::socket;
using Tls = std::shared_ptr<boost::asio::ssl::context>;

/// Reads a certificate chain and its key, both PEM. Throws an Error that names the file.
Tls load_tls(const std::string& certificate, const std::string& key);

/// A connection's bytes, with or without TLS, as a stream for Beast. Its operations are compiled
/// once and not for each kind of handler, which is sound because one thread runs them all.
class Transport {
 public:
  using executor_type = boost::beast::tcp_stream::executor_type;
  using Done = std::function<void(boost::beast::error_code, std::size_t)>;

  Transport(Socket socket, const Tls& tls);
  Transport(Transport&& other) noexcept;
  ~Transport();

  executor_type get_executor() { return next_layer().get_executor(); }
  /// It has the timeouts.
  boost::beast::tcp_stream& next_layer();
  bool has_tls() const;

  /// Call it first. Without TLS it ends at once.
  void handshake(const Done& done);

  template <typename Buffers, typename Handler>
  void async_read_some(const Buffers& buffers, Handler&& handler) {
    read(first_of<boost::asio::mutable_buffer>(buffers, 1).front(),
         erased(std::forward<Handler>(handler)));
  }

  template <typename Buffers, typename Handler>
  void async_write_some(const Buffers& buffers, Handler&& handler) {
    write(first_of<boost::asio::const_buffer>(buffers, 64), erased(std::forward<Handler>(handler)));
  }

  /// How Beast ends a WebSocket. Its close frames have made TLS's own farewell needless.
  template <typename Handler>
  friend void async_teardown(boost::beast::role_type role, Transport& transport,
                             Handler&& handler) {
    const auto shared = std::make_shared<std::decay_t<Handler>>(std::forward<Handler>(handler));
    transport.tear_down(
        role, [shared](boost::beast::error_code error, std::size_t) { (*shared)(error); });
  }

 private:
  /// Those that are not empty, or one that is.
  template <typename Buffer, typename Buffers>
  static std::vector<Buffer> first_of(const Buffers& buffers, std::size_t count) {
    std::vector<Buffer> some;
    for (const Buffer buffer : boost::beast::buffers_range_ref(buffers)) {
      if (buffer.size() > 0 && some.size() < count) some.push_back(buffer);
    }
    if (some.empty()) some.emplace_back();
    return some;
  }

  /// Beast's handlers can only be moved.
  template <typename Handler>
  static Done erased(Handler&& handler) {
    const auto shared = std::make_shared<std::decay_t<Handler>>(std::forward<Handler>(handler));
    return [shared](boost::beast::error_code error, std::size_t bytes) { (*shared)(error, bytes); };
  }

  void read(boost::asio::mutable_buffer buffer, Done done);
  void write(const std::vector<boost::asio::const_buffer>& buffers, Done done);
  void tear_down(boost::beast::role_type role, const Done& done);

  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace burin::net
