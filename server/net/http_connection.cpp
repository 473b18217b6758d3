// One HTTP connection: reads a request, writes its reply, and goes on for as long as it is kept
// alive.
#include "server/net/connections.hpp"

#include <boost/asio/post.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http/buffer_body.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/write.hpp>
#include <boost/beast/websocket/rfc6455.hpp>

namespace burin::net {
namespace {

namespace beast = boost::beast;
namespace http = beast::http;

using api::error_reply;
using api::Reply;

constexpr std::size_t chunk_bytes = 256 * limits::kibibyte;

api::Request describe(const http::request_parser<http::buffer_body>& parser) {
  const auto& head = parser.get();
  const auto view = [](beast::string_view text) {
    return std::string_view(text.data(), text.size());
  };
  const std::string_view forwarded_host = view(head["X-Forwarded-Host"]);
  const auto length = parser.content_length();
  return {.method = view(head.method_string()),
          .target = view(head.target()),
          .credentials = {.authorization = view(head[http::field::authorization]),
                          .cookies = view(head[http::field::cookie]),
                          .origin = view(head[http::field::origin]),
                          .host = forwarded_host.empty() ? view(head[http::field::host])
                                                         : forwarded_host},
          .body_bytes = length ? std::optional(*length) : std::nullopt,
          .over_tls = head["X-Forwarded-Proto"] == "https",
          .wants_websocket = beast::websocket::is_upgrade(head)};
}

class HttpConnection : public std::enable_shared_from_this<HttpConnection> {
 public:
  HttpConnection(Socket socket, Site& site)
      : stream_(std::move(socket)), site_(site), ticket_(site.connection_ticket) {}

  void read() {
    parser_ = std::make_unique<http::request_parser<http::buffer_body>>();
    parser_->header_limit(limits::http_header_bytes);
    // The route decides how long a body may be.
    parser_->body_limit(std::numeric_limits<std::uint64_t>::max());
    stream_.expires_after(limits::http_read);
    http::async_read_header(
        stream_, buffer_, *parser_,
        beast::bind_front_handler(&HttpConnection::on_head, shared_from_this()));
  }

 private:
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
    plan_ = api::route(describe(*parser_), site_.services);
    const std::uint64_t length = parser_->content_length().value_or(0);
    // A refused upload is answered at once, and as what it is.
    const bool is_refused_upload =
        parser_->get().method() == http::verb::put && plan_.lane == api::Lane::instant;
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

  void start_body(std::size_t room) {
    if (!beast::iequals(parser_->get()[http::field::expect], "100-continue")) {
      read_chunk(room);
      return;
    }
    static constexpr std::string_view go_on = "HTTP/1.1 100 Continue\r\n\r\n";
    boost::asio::async_write(
        stream_, boost::asio::buffer(go_on),
        [self = shared_from_this(), room](beast::error_code error, std::size_t) {
          if (!error) self->read_chunk(room);
        });
  }

  void read_chunk(std::size_t room) {
    chunk_.resize(room);
    parser_->get().body().data = chunk_.data();
    parser_->get().body().size = chunk_.size();
    // Beast reads as much as the buffer has room for, and at least 512 bytes.
    buffer_.reserve(std::min(room, limits::http_body_bytes));
    stream_.expires_after(limits::http_read);
    http::async_read(stream_, buffer_, *parser_,
                     beast::bind_front_handler(&HttpConnection::on_chunk, shared_from_this()));
  }

  void on_chunk(beast::error_code error, std::size_t /*bytes*/) {
    if (error != http::error::need_buffer && has_failed(error)) return;
    chunk_.resize(chunk_.size() - parser_->get().body().size);
    if (!file_) return chunk_.size() > limits::http_body_bytes ? refuse_body() : answer();
    make_on(site_.disk, [this]() -> api::Answer {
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
    if (plan_.lane == api::Lane::instant) return act(plan_.answer(chunk_));
    if (plan_.lane == api::Lane::slow) {
      if (std::cmp_greater(site_.slow_ticket.use_count(), limits::slow_requests)) {
        Reply busy =
            error_reply(503, "busy",
                        fmt::format("{} downloads and imports are under way; try again shortly",
                                    limits::slow_requests));
        busy.headers.emplace_back("Retry-After", "1");
        return write(std::move(busy));
      }
      // The ticket is kept until the reply has left, as that is how long it takes up memory.
      slow_ticket_ = site_.slow_ticket;
    }
    make_on(plan_.lane == api::Lane::disk      ? site_.disk
            : plan_.lane == api::Lane::project ? site_.project
                                               : site_.slow,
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
      start_websocket(stream_.release_socket(), HttpRequest(parser_->get().base()),
                      std::move(*upgrade), site_);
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
                  "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'");
    for (const auto& [name, value] : reply.headers) response_.set(name, value);
    response_.keep_alive(parser_->is_done() && parser_->get().keep_alive());
    if (reply.status != 204) response_.content_length(reply.body.size());
    if (parser_->get().method() != http::verb::head) response_.body() = std::move(reply.body);
    stream_.expires_after(limits::http_write);
    http::async_write(stream_, response_,
                      beast::bind_front_handler(&HttpConnection::on_write, shared_from_this()));
  }

  void on_write(beast::error_code error, std::size_t /*bytes*/) {
    std::string().swap(response_.body());
    slow_ticket_.reset();
    if (error) return;
    if (response_.keep_alive()) {
      read();
      return;
    }
    stream_.socket().shutdown(Socket::shutdown_send, error);
    stream_.expires_after(limits::http_linger);
    drain({}, 0);
  }

  /// Closing with unread data would reset the connection, and the peer might never see the reply.
  void drain(beast::error_code error, std::size_t /*bytes*/) {
    if (error) return;
    buffer_.clear();
    stream_.async_read_some(buffer_.prepare(limits::http_header_bytes),
                            beast::bind_front_handler(&HttpConnection::drain, shared_from_this()));
  }

  beast::tcp_stream stream_;
  Site& site_;
  std::shared_ptr<int> ticket_;
  std::shared_ptr<int> slow_ticket_;
  beast::flat_buffer buffer_{2 * (limits::http_header_bytes + limits::http_body_bytes)};
  std::unique_ptr<http::request_parser<http::buffer_body>> parser_;
  api::Plan plan_;
  std::string chunk_;  ///< The body, or the part of an upload that is on its way to the disk.
  std::shared_ptr<exchange::Upload::File> file_;
  http::response<http::string_body> response_;
};

}  // namespace

void start_http(Socket socket, Site& site) {
  std::make_shared<HttpConnection>(std::move(socket), site)->read();
}

}  // namespace burin::net
