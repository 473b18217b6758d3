// One HTTP connection: reads a request, writes its reply, and goes on for as long as it is kept
// alive.
#include "server/net/connections.hpp"

#include <spdlog/spdlog.h>

#include <boost/asio/post.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http/buffer_body.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/write.hpp>
#include <boost/beast/websocket/rfc6455.hpp>
#include <sstream>

namespace burin::net {
namespace {

namespace beast = boost::beast;
namespace http = beast::http;

using api::error_reply;
using api::Reply;

constexpr std::size_t chunk_bytes = 256 * limits::kibibyte;

struct Peer {
  std::string address;
  bool is_proxy;  ///< It may be one, and is believed about whom it speaks for.
  bool has_tls;
};

Reply busy(const std::string& message) {
  Reply reply = error_reply(503, "busy", message + "; try again shortly");
  reply.headers.emplace_back("Retry-After", "1");
  return reply;
}

api::Request describe(const http::request_parser<http::buffer_body>& parser, const Peer& peer) {
  const auto& head = parser.get();
  const auto view = [](beast::string_view text) {
    return std::string_view(text.data(), text.size());
  };
  const std::string_view forwarded_host = view(head["X-Forwarded-Host"]);
  const auto length = parser.content_length();
  // A proxy adds the address that it saw at the end; the client may have written what is before.
  std::string_view client = peer.is_proxy ? view(head["X-Forwarded-For"]) : "";
  client = client.substr(client.find_last_of(", ") + 1, 64);
  return {.method = view(head.method_string()),
          .target = view(head.target()),
          .credentials = {.authorization = view(head[http::field::authorization]),
                          .cookies = view(head[http::field::cookie]),
                          .origin = view(head[http::field::origin]),
                          .host = forwarded_host.empty() ? view(head[http::field::host])
                                                         : forwarded_host,
                          .direct_host = view(head[http::field::host]),
                          .address = client.empty() ? peer.address : std::string(client),
                          .over_tls = peer.has_tls || head["X-Forwarded-Proto"] == "https",
                          .is_proxied = !forwarded_host.empty() || !client.empty() ||
                                        !head["X-Forwarded-Proto"].empty()},
          .body_bytes = length ? std::optional(*length) : std::nullopt,

          .wants_websocket = beast::websocket::is_upgrade(head),
          .idempotency_key = view(head["Idempotency-Key"]),
          .range = view(head[http::field::range]),
          .if_range = view(head[http::field::if_range])};
}

class HttpConnection : public std::enable_shared_from_this<HttpConnection> {
 public:
  HttpConnection(Socket socket, Peer peer, ServerState& server)
      : stream_(std::move(socket), server.tls),
        peer_(std::move(peer)),
        server_(server),
        ticket_(server.connections.take(peer_.is_proxy ? "" : peer_.address)) {}

  void start() {
    // One too many is told so, if there is room even for that.
    if (!ticket_) refusal_ticket_ = server_.refusals.take(peer_.is_proxy ? "" : peer_.address);
    if (!ticket_ && !refusal_ticket_) return;
    stream_.next_layer().expires_after(ticket_ ? limits::http_read : limits::http_linger);
    stream_.handshake([self = shared_from_this()](beast::error_code error, std::size_t) {
      if (!error) self->read();
    });
  }

 private:
  void read() {
    parser_ = std::make_unique<http::request_parser<http::buffer_body>>();
    parser_->header_limit(limits::http_header_bytes);
    // The route decides how long a body may be.
    parser_->body_limit(std::numeric_limits<std::uint64_t>::max());
    stream_.next_layer().expires_after(ticket_ ? limits::http_read : limits::http_linger);
    http::async_read_header(
        stream_, buffer_, *parser_,
        beast::bind_front_handler(&HttpConnection::on_head, shared_from_this()));
  }

  /// Answers an error in reading, and returns whether there was one.
  bool has_failed(beast::error_code error) {
    if (error == http::error::header_limit) {
      write(error_reply(431, "too_large",
                        fmt::format("the headers may have {} bytes", limits::http_header_bytes)));
    } else if (error != http::error::end_of_stream &&
               error.category() == make_error_code(http::error::bad_method).category()) {
      write(error_reply(400, "bad_request", "this is not an HTTP request: " + error.message()));
    }
    return error.failed();
  }

  void on_head(beast::error_code error, std::size_t /*bytes*/) {
    if (has_failed(error)) return;
    if (!ticket_)
      return write(busy("the server has too many connections, in all or from your address"));
    plan_ = api::route(describe(*parser_, peer_), server_.services);
    const std::uint64_t length = parser_->content_length().value_or(0);
    // A refused upload is answered at once, and as what it is.
    const bool is_refused_upload =
        parser_->get().method() == http::verb::put && plan_.run_on == api::RunOn::instant;
    if (plan_.streams_body || is_refused_upload || parser_->is_done()) {
      chunk_.clear();
      answer();
    } else if (length > limits::http_body_bytes) {
      refuse_body();
    } else {
      start_body(parser_->chunked() ? limits::http_body_bytes + 1 : length);
    }
  }

  void refuse_body() {
    write(error_reply(413, "too_large",
                      fmt::format("the body may have {} bytes", limits::http_body_bytes)));
  }

  void start_body(std::size_t most_bytes) {
    if (!beast::iequals(parser_->get()[http::field::expect], "100-continue")) {
      read_chunk(most_bytes);
      return;
    }
    static constexpr std::string_view go_on = "HTTP/1.1 100 Continue\r\n\r\n";
    boost::asio::async_write(
        stream_, boost::asio::buffer(go_on),
        [self = shared_from_this(), most_bytes](beast::error_code error, std::size_t) {
          if (!error) self->read_chunk(most_bytes);
        });
  }

  void read_chunk(std::size_t most_bytes) {
    chunk_.resize(most_bytes);
    parser_->get().body().data = chunk_.data();
    parser_->get().body().size = chunk_.size();
    // Beast reads as much as the buffer has room for, and at least 512 bytes.
    buffer_.reserve(std::min(most_bytes, limits::http_body_bytes));
    stream_.next_layer().expires_after(limits::http_read);
    http::async_read(stream_, buffer_, *parser_,
                     beast::bind_front_handler(&HttpConnection::on_chunk, shared_from_this()));
  }

  void on_chunk(beast::error_code error, std::size_t /*bytes*/) {
    if (error != http::error::need_buffer && has_failed(error)) return;
    chunk_.resize(chunk_.size() - parser_->get().body().size);
    if (!file_) return chunk_.size() > limits::http_body_bytes ? refuse_body() : answer();
    make_on(server_.disk, [this]() -> api::Answer {
      try {
        file_->write(chunk_);
        if (!parser_->is_done()) return api::Receive{file_};
        file_->finish();
        return Reply{.status = 204};
      } catch (...) {
        return api::reply_to_exception();
      }
    });
  }

  void answer() {
    if (plan_.run_on == api::RunOn::instant) return act(plan_.answer(chunk_));
    if (plan_.run_on == api::RunOn::slow) {
      // The ticket is kept until the reply has left, as that is how long it takes up memory.
      slow_ticket_ = server_.slow_requests.take(plan_.limited_person);
      if (!slow_ticket_) return write(busy("too many downloads and imports are under way"));
    }
    make_on(plan_.run_on == api::RunOn::disk      ? server_.disk
            : plan_.run_on == api::RunOn::project ? server_.project
                                                  : server_.slow,
            [this] { return plan_.answer(chunk_); });
  }

  /// Nothing else touches the connection until the answer is back.
  void make_on(Worker& worker, std::function<api::Answer()> make) {
    worker.post([self = shared_from_this(), executor = stream_.get_executor(),
                 work = std::move(make)]() mutable {
      api::Answer made = work();
      boost::asio::post(executor, [kept = std::move(self), result = std::move(made)]() mutable {
        kept->act(std::move(result));
      });
    });
  }

  void act(api::Answer answer) {
    if (auto* reply = std::get_if<Reply>(&answer)) {
      write(std::move(*reply));
    } else if (auto* upgrade = std::get_if<api::Upgrade>(&answer)) {
      stream_.next_layer().expires_never();
      start_websocket(std::move(stream_), ticket_, HttpRequest(parser_->get().base()),
                      std::move(*upgrade), server_);
    } else if (std::exchange(file_, std::get<api::Receive>(answer).file)) {
      read_chunk(chunk_bytes);
    } else if (parser_->is_done()) {
      parser_->get().body().size = 0;
      on_chunk({}, 0);
    } else {
      start_body(chunk_bytes);
    }
  }

  void write(Reply reply) {
    plan_ = {};
    file_.reset();
    std::string().swap(chunk_);
    response_ = {};
    response_.result(reply.status);
    if (!reply.content_type.empty()) response_.set(http::field::content_type, reply.content_type);
    response_.set(http::field::cache_control, "no-store");
    response_.set("X-Content-Type-Options", "nosniff");
    response_.set("Referrer-Policy", "no-referrer");
    response_.set("Content-Security-Policy",
                  "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'; "
                  "base-uri 'none'; form-action 'self'; object-src 'none'");
    for (const auto& [name, value] : reply.headers) response_.set(name, value);
    response_.keep_alive(ticket_ && parser_->is_done() && parser_->get().keep_alive());
    if (reply.length) response_.content_length(*reply.length);
    if (reply.parts) return write_head(std::move(reply.parts));
    if (reply.status != 204) response_.content_length(reply.body.size());
    if (parser_->get().method() != http::verb::head) response_.body() = std::move(reply.body);
    stream_.next_layer().expires_after(limits::http_write);
    http::async_write(stream_, response_,
                      beast::bind_front_handler(&HttpConnection::on_write, shared_from_this()));
  }

  /// For a body of which one part at a time is in memory. Its length may be unknown.
  void write_head(std::function<std::string()> parts) {
    // HTTP/1.0 has no chunks. There, the end of the connection ends the body.
    if (!response_.has_content_length()) {
      response_.chunked(parser_->get().version() >= 11);
      if (!response_.chunked()) response_.keep_alive(false);
    }
    if (parser_->get().method() != http::verb::head) parts_ = std::move(parts);
    std::ostringstream head;
    head << response_.base();
    write_part(head.str());
  }

  void write_part(std::string bytes) {
    response_.body() = std::move(bytes);
    stream_.next_layer().expires_after(limits::http_write);
    boost::asio::async_write(
        stream_, boost::asio::buffer(response_.body()),
        beast::bind_front_handler(parts_ ? &HttpConnection::on_part : &HttpConnection::on_write,
                                  shared_from_this()));
  }

  void on_part(beast::error_code error, std::size_t /*bytes*/) {
    if (error) return;
    server_.disk.post([self = shared_from_this(), executor = stream_.get_executor()]() mutable {
      std::optional<std::string> part;
      try {
        part = self->parts_();
      } catch (const std::exception& fault) {
        // The connection ends without the last chunk, which tells the client.
        spdlog::warn("a download was cut off: {}", fault.what());
      }
      boost::asio::post(executor, [kept = std::move(self), bytes = std::move(part)] {
        if (!bytes) return;
        if (bytes->empty()) kept->parts_ = nullptr;
        kept->write_part(kept->response_.chunked()
                             ? fmt::format("{:x}\r\n{}\r\n", bytes->size(), *bytes)
                             : *bytes);
      });
    });
  }

  void on_write(beast::error_code error, std::size_t /*bytes*/) {
    std::string().swap(response_.body());
    slow_ticket_.reset();
    if (error) return;
    if (response_.keep_alive()) {
      read();
      return;
    }
    stream_.next_layer().socket().shutdown(Socket::shutdown_send, error);
    stream_.next_layer().expires_after(limits::http_linger);
    drain({}, 0);
  }

  /// Closing with unread data would reset the connection, and the peer might never see the reply.
  void drain(beast::error_code error, std::size_t /*bytes*/) {
    if (error) return;
    buffer_.clear();
    stream_.next_layer().async_read_some(
        buffer_.prepare(limits::http_header_bytes),
        beast::bind_front_handler(&HttpConnection::drain, shared_from_this()));
  }

  Transport stream_;
  Peer peer_;
  ServerState& server_;
  Quota::Ticket ticket_;
  Quota::Ticket refusal_ticket_;
  Quota::Ticket slow_ticket_;
  beast::flat_buffer buffer_{2 * (limits::http_header_bytes + limits::http_body_bytes)};
  std::unique_ptr<http::request_parser<http::buffer_body>> parser_;
  api::Plan plan_;
  std::string chunk_;  ///< The body, or the part of an upload that is on its way to the disk.
  std::shared_ptr<imports::Upload::File> file_;
  http::response<http::string_body> response_;
  std::function<std::string()> parts_;
};

}  // namespace

void start_http(Socket socket, ServerState& server) {
  beast::error_code error;
  boost::asio::ip::address address = socket.remote_endpoint(error).address();
  if (error) return;
  if (address.is_v6() && address.to_v6().is_v4_mapped())
    address = make_address_v4(boost::asio::ip::v4_mapped, address.to_v6());
  Peer peer{address.to_string(),
            address.is_loopback() || std::ranges::count(server.proxies, address.to_string()) > 0,
            server.tls != nullptr};
  std::make_shared<HttpConnection>(std::move(socket), std::move(peer), server)->start();
}

}  // namespace burin::net
