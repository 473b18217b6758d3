// One HTTP connection: reads a request, writes its reply, and goes on for as long as it is kept
// alive.
#include "server/net/connections.hpp"

#include <boost/asio/post.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/write.hpp>
#include <boost/beast/websocket/rfc6455.hpp>

#include "server/net/routes.hpp"

namespace burin::net {
namespace {

namespace beast = boost::beast;
namespace http = beast::http;

class HttpConnection : public std::enable_shared_from_this<HttpConnection> {
 public:
  HttpConnection(Socket socket, Site& site)
      : stream_(std::move(socket)), site_(site), ticket_(site.connection_ticket) {}

  void read() {
    parser_ = std::make_unique<http::request_parser<http::string_body>>();
    parser_->header_limit(limits::http_header_bytes);
    parser_->body_limit(limits::http_body_bytes);
    stream_.expires_after(limits::http_read);
    http::async_read(stream_, buffer_, *parser_,
                     beast::bind_front_handler(&HttpConnection::on_read, shared_from_this()));
  }

 private:
  void on_read(beast::error_code error, std::size_t /*bytes*/) {
    if (error == http::error::header_limit) {
      write(error_reply(431, "too_large",
                        fmt::format("the headers may have {} bytes", limits::http_header_bytes)),
            false);
    } else if (error == http::error::body_limit) {
      write(error_reply(413, "too_large",
                        fmt::format("the body may have {} bytes", limits::http_body_bytes)),
            false);
    } else if (error == http::error::end_of_stream) {
      return;
    } else if (error.category() == make_error_code(http::error::bad_method).category()) {
      write(error_reply(400, "bad_request", "this is not an HTTP request: " + error.message()),
            false);
    } else if (!error) {
      answer(parser_->get());
    }
  }

  void answer(const HttpRequest& request) {
    const auto view = [](beast::string_view text) {
      return std::string_view(text.data(), text.size());
    };
    const std::string_view forwarded_host = view(request["X-Forwarded-Host"]);
    auto result =
        route({.method = view(request.method_string()),
               .target = view(request.target()),
               .credentials = {.authorization = view(request[http::field::authorization]),
                               .cookies = view(request[http::field::cookie]),
                               .origin = view(request[http::field::origin]),
                               .host = forwarded_host.empty() ? view(request[http::field::host])
                                                              : forwarded_host},
               .over_tls = request["X-Forwarded-Proto"] == "https",
               .wants_websocket = beast::websocket::is_upgrade(request)},
              site_.access, site_.project);
    if (auto* reply = std::get_if<Reply>(&result)) {
      write(std::move(*reply), request.keep_alive());
    } else if (auto* slow = std::get_if<SlowReply>(&result)) {
      prepare(std::move(*slow), request.keep_alive());
    } else {
      start_websocket(stream_.release_socket(), request, site_);
    }
  }

  void prepare(SlowReply make_reply, bool keep_alive) {
    if (std::cmp_greater(site_.download_ticket.use_count(), limits::queued_downloads)) {
      Reply busy = error_reply(
          503, "busy",
          fmt::format("{} downloads are under way; try again shortly", limits::queued_downloads));
      busy.headers.emplace_back("Retry-After", "1");
      write(std::move(busy), keep_alive);
      return;
    }
    // The ticket is kept until the reply has left, as that is how long it takes up memory. The
    // worker has room for every ticket, so this never waits.
    download_ticket_ = site_.download_ticket;
    site_.downloads.post([self = shared_from_this(), make = std::move(make_reply),
                          keep_alive]() mutable {
      const auto executor = self->stream_.get_executor();
      boost::asio::post(executor, [kept = std::move(self), reply = make(), keep_alive]() mutable {
        kept->write(std::move(reply), keep_alive);
      });
    });
  }

  void write(Reply reply, bool keep_alive) {
    response_ = {};
    response_.result(reply.status);
    response_.set(http::field::content_type, reply.content_type);
    response_.set(http::field::cache_control, "no-store");
    response_.set("X-Content-Type-Options", "nosniff");
    response_.set("Referrer-Policy", "no-referrer");
    response_.set("Content-Security-Policy",
                  "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'");
    for (const auto& [name, value] : reply.headers) response_.set(name, value);
    response_.keep_alive(keep_alive);
    response_.content_length(reply.body.size());
    if (parser_->get().method() != http::verb::head) response_.body() = std::move(reply.body);
    stream_.expires_after(limits::http_write);
    http::async_write(stream_, response_,
                      beast::bind_front_handler(&HttpConnection::on_write, shared_from_this()));
  }

  void on_write(beast::error_code error, std::size_t /*bytes*/) {
    std::string().swap(response_.body());
    download_ticket_.reset();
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
  std::shared_ptr<int> download_ticket_;
  beast::flat_buffer buffer_{2 * (limits::http_header_bytes + limits::http_body_bytes)};
  std::unique_ptr<http::request_parser<http::string_body>> parser_;
  http::response<http::string_body> response_;
};

}  // namespace

void start_http(Socket socket, Site& site) {
  std::make_shared<HttpConnection>(std::move(socket), site)->read();
}

}  // namespace burin::net
