#include "server/net/transport.hpp"

#include <boost/asio/ssl/context.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/beast/websocket/teardown.hpp>

#include "base/error.hpp"

namespace burin::net {

namespace beast = boost::beast;
namespace ssl = boost::asio::ssl;

Tls load_tls(const std::string& certificate, const std::string& key) {
  Tls tls = std::make_shared<ssl::context>(ssl::context::tls_server);
  SSL_CTX_set_min_proto_version(tls->native_handle(), TLS1_2_VERSION);
  // Or OpenSSL would ask at the terminal.
  tls->set_password_callback(
      [](std::size_t, ssl::context::password_purpose) { return std::string(); });
  const auto check = [](const char* flag, const std::string& file, beast::error_code error,
                        const char* wanted) {
    if (access(file.c_str(), R_OK) != 0)
      throw Error("{} {}: cannot read: {}", flag, file, system_message());
    if (error) throw Error("{} {}: this is not {} ({})", flag, file, wanted, error.message());
  };
  beast::error_code error;
  tls->use_certificate_chain_file(certificate, error);
  check("--tls-cert", certificate, error, "a certificate in PEM form");
  tls->use_private_key_file(key, ssl::context::pem, error);
  if (!error && SSL_CTX_check_private_key(tls->native_handle()) != 1)
    error = make_error_code(boost::system::errc::invalid_argument);
  check("--tls-key", key, error, "the certificate's key, in PEM form and without a password");
  return tls;
}

struct Transport::State {
  explicit State(Socket socket) : plain(std::move(socket)) {}

  beast::tcp_stream plain;
  std::unique_ptr<ssl::stream<beast::tcp_stream&>> secure;
};

Transport::Transport(Socket socket, const Tls& tls)
    : state_(std::make_unique<State>(std::move(socket))) {
  if (tls) state_->secure = std::make_unique<ssl::stream<beast::tcp_stream&>>(state_->plain, *tls);
}

Transport::Transport(Transport&& other) noexcept = default;

Transport::~Transport() = default;

beast::tcp_stream& Transport::next_layer() {
  return state_->plain;
}

bool Transport::has_tls() const {
  return state_->secure != nullptr;
}

void Transport::handshake(const Done& done) {
  if (!has_tls()) return done({}, 0);
  state_->secure->async_handshake(ssl::stream_base::server,
                                  [done](beast::error_code error) { done(error, 0); });
}

void Transport::read(boost::asio::mutable_buffer buffer, Done done) {
  if (has_tls()) return state_->secure->async_read_some(buffer, std::move(done));
  state_->plain.async_read_some(buffer, std::move(done));
}

void Transport::write(const std::vector<boost::asio::const_buffer>& buffers, Done done) {
  if (has_tls()) return state_->secure->async_write_some(buffers, std::move(done));
  state_->plain.async_write_some(buffers, std::move(done));
}

void Transport::tear_down(beast::role_type role, const Done& done) {
  beast::websocket::async_teardown(role, state_->plain.socket(),
                                   [done](beast::error_code error) { done(error, 0); });
}

}  // namespace burin::net
