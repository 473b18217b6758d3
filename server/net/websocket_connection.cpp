// One WebSocket. It has one write in flight, and stops reading while a queue in either direction is
// full, so a client that floods or stalls costs a bounded amount of memory.
#include "server/net/connections.hpp"

#include <boost/asio/post.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/websocket/stream.hpp>

#include <nlohmann/json.hpp>

#include "base/log.hpp"
#include "protocol/server_messages.hpp"
#include "server/api/services.hpp"

namespace burin::net {
namespace {

namespace beast = boost::beast;
namespace websocket = beast::websocket;

class WebSocketConnection : public clients::ClientChannel,
                            public std::enable_shared_from_this<WebSocketConnection> {
 public:
  WebSocketConnection(Transport transport, Quota::Ticket ticket, api::Upgrade upgrade,
                      ServerState& server)
      : stream_(std::move(transport)),
        executor_(stream_.get_executor()),
        upgrade_(std::move(upgrade)),
        server_(server),
        ticket_(std::move(ticket)) {}

  ~WebSocketConnection() override {
    if (!inbox_) return;
    inbox_->close();
    log_event("viewer_left", {{"viewer", inbox_->client().id}, {"person", inbox_->client().name}});
  }

  void accept(const HttpRequest& request) {
    stream_.set_option(websocket::stream_base::timeout{.handshake_timeout = limits::http_read,
                                                       .idle_timeout = limits::websocket_idle,
                                                       .keep_alive_pings = true});
    stream_.set_option(websocket::stream_base::decorator([](websocket::response_type& response) {
      response.set(beast::http::field::server, "burin");
    }));
    stream_.read_message_max(limits::fatal_message_bytes);
    stream_.auto_fragment(false);
    stream_.async_accept(
        request, beast::bind_front_handler(&WebSocketConnection::on_accept, shared_from_this()));
  }

  void send_text(std::string message) override { post_message({std::move(message), false}); }
  void send_binary(std::string message) override { post_message({std::move(message), true}); }

  void resume_reading() override {
    boost::asio::post(executor_,
                      beast::bind_front_handler(&WebSocketConnection::read, shared_from_this()));
  }

  void hang_up() override {
    boost::asio::post(executor_, [self = shared_from_this()] {
      self->close_after_writing(websocket::close_code::going_away);
    });
  }

 private:
  struct Message {
    std::string bytes;
    bool is_binary;
  };

  void on_accept(beast::error_code error) {
    if (error) return;
    const api::Identity& identity = upgrade_.identity;
    const std::string project = upgrade_.open_project->id();
    try {
      inbox_ = server_.services.devices.join(std::move(upgrade_.open_project),
                                             {.name = identity.name, .address = identity.address},
                                             right(), !identity.is_admin(), weak_from_this());
    } catch (const Busy& busy) {
      enqueue({encode(protocol::Refusal{"too_many_viewers", busy.what()}), false});
      close_after_writing(websocket::close_code::try_again_later);
      return;
    }
    log_event("viewer_joined", {{"viewer", inbox_->client().id},
                                {"person", identity.name},
                                {"project", project},
                                {"address", identity.address}});
    server_.access_checks.emplace_back([weak = weak_from_this()] {
      const auto self = weak.lock();
      return self && self->check_access();
    });
    read();
  }

  protocol::Right right() const {
    return server_.services.access.right(upgrade_.identity, *upgrade_.file->sharing());
  }

  /// Ends the connection, and returns false, if its person may no longer view the project.
  bool check_access() {
    inbox_->set_right(right());
    if (inbox_->right() != protocol::Right::none) return true;
    // Frames that wait to be sent are no longer theirs to see.
    for (; outbox_.size() > 1; outbox_.pop_back()) outbox_bytes_ -= outbox_.back().bytes.size();
    enqueue({encode(protocol::Refusal{"access_ended", "your access to this project has ended"}),
             false});
    close_after_writing(websocket::close_code::policy_error);
    return false;
  }

  void close_after_writing(websocket::close_code code) {
    if (close_code_ || is_closed_) return;
    close_code_ = code;
    while_paused_.reset();
    if (inbox_) inbox_->close();
    if (outbox_.empty()) write();
  }

  void read() {
    if (is_reading_ || is_closed_ || close_code_ || outbox_.size() >= limits::queued_replies ||
        outbox_bytes_ >= limits::queued_reply_bytes)
      return;
    // No operation is pending then, so nothing else would keep the connection alive.
    while_paused_ = inbox_->is_full() ? shared_from_this() : nullptr;
    if (while_paused_) return;
    is_reading_ = true;
    stream_.async_read_some(
        buffer_, limits::message_bytes,
        beast::bind_front_handler(&WebSocketConnection::on_read, shared_from_this()));
  }

  void on_read(beast::error_code error, std::size_t bytes) {
    is_reading_ = false;
    if (error) {
      close();
      return;
    }
    message_bytes_ += bytes;
    if (message_bytes_ > limits::message_bytes) buffer_.clear();
    if (stream_.is_message_done()) {
      if (!close_code_ && check_access()) inbox_->push(within_rate(parse()));
      buffer_.clear();
      message_bytes_ = 0;
    }
    read();
  }

  /// Inputs and acks are never dropped; a full inbox slows them down.
  protocol::ClientMessage within_rate(protocol::ClientMessage message) {
    const bool is_malformed = std::holds_alternative<protocol::Malformed>(message.body);
    if (!is_malformed && (message.seq || std::holds_alternative<protocol::Ack>(message.body)))
      return message;
    if (queries_.left() >= 1) {
      queries_.spend(1);
      return message;
    }
    return {
        message.seq,
        protocol::Malformed{
            "too_fast", fmt::format("send at most {} picks, cursors and faulty messages a second",
                                    limits::query_rate)}};
  }

  protocol::ClientMessage parse() const {
    if (message_bytes_ > limits::message_bytes) {
      return {.body = protocol::Malformed{"too_large",
                                          fmt::format("the message has {} bytes; use at most {}",
                                                      message_bytes_, limits::message_bytes)}};
    }
    if (!stream_.got_text())
      return {.body = protocol::Malformed{.message = "the message is binary; send JSON as text"}};
    return protocol::parse_client_message(
        {static_cast<const char*>(buffer_.data().data()), buffer_.size()});
  }

  void post_message(Message message) {
    boost::asio::post(executor_, beast::bind_front_handler(&WebSocketConnection::enqueue,
                                                           shared_from_this(), std::move(message)));
  }

  void enqueue(Message message) {
    if (is_closed_ || close_code_) return;
    if (outbox_.size() > limits::stalled_replies * limits::queued_replies ||
        outbox_bytes_ > limits::stalled_replies * limits::queued_reply_bytes) {
      close();
      return;
    }
    outbox_bytes_ += message.bytes.size();
    outbox_.push_back(std::move(message));
    if (outbox_.size() == 1) write();
  }

  void write() {
    if (outbox_.empty()) {
      if (close_code_)
        stream_.async_close(*close_code_, [self = shared_from_this()](beast::error_code) {});
      return;
    }
    stream_.binary(outbox_.front().is_binary);
    stream_.async_write(
        boost::asio::buffer(outbox_.front().bytes),
        beast::bind_front_handler(&WebSocketConnection::on_write, shared_from_this()));
  }

  void on_write(beast::error_code error, std::size_t /*bytes*/) {
    outbox_bytes_ -= outbox_.front().bytes.size();
    outbox_.pop_front();
    // After a failed write the rest is dropped, but what the client has sent is still read.
    if (error) {
      outbox_.clear();
      outbox_bytes_ = 0;
    }
    write();
    read();
  }

  void close() {
    is_closed_ = true;
    while_paused_.reset();
    if (inbox_) inbox_->close();
    beast::get_lowest_layer(stream_).close();
  }

  websocket::stream<Transport, /*deflateSupported=*/false> stream_;
  const Socket::executor_type executor_;
  api::Upgrade upgrade_;
  ServerState& server_;
  Quota::Ticket ticket_;
  TokenBucket queries_{limits::query_burst, limits::query_rate};
  std::shared_ptr<clients::Inbox> inbox_;
  beast::flat_buffer buffer_;
  std::size_t message_bytes_ = 0;
  std::deque<Message> outbox_;
  std::size_t outbox_bytes_ = 0;
  bool is_reading_ = false;
  bool is_closed_ = false;
  std::optional<websocket::close_code> close_code_;
  std::shared_ptr<WebSocketConnection> while_paused_;
};

}  // namespace

void start_websocket(Transport transport, Quota::Ticket ticket, const HttpRequest& request,
                     api::Upgrade upgrade, ServerState& server) {
  std::make_shared<WebSocketConnection>(std::move(transport), std::move(ticket), std::move(upgrade),
                                        server)
      ->accept(request);
}

}  // namespace burin::net
