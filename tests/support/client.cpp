#include "tests/support/client.hpp"

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/websocket/stream.hpp>

#include "base/error.hpp"

namespace burin::support {

namespace asio = boost::asio;
namespace beast = boost::beast;
using asio::ip::tcp;
using nlohmann::json;

namespace {

void connect(tcp::socket& socket, int port) {
  socket.connect({asio::ip::address_v4::loopback(), static_cast<std::uint16_t>(port)});
  socket.set_option(tcp::no_delay(true));
}

}  // namespace

Response exchange(int port, const std::string& request) {
  asio::io_context context;
  tcp::socket socket(context);
  connect(socket, port);
  asio::write(socket, asio::buffer(request));
  beast::flat_buffer buffer;
  beast::http::response_parser<beast::http::string_body> parser;
  parser.body_limit(std::uint64_t{1} << 31U);
  beast::http::read(socket, buffer, parser);
  Response response{.status = parser.get().result_int(), .body = parser.get().body()};
  for (const auto& field : parser.get())
    response.headers[std::string(field.name_string())] = std::string(field.value());
  return response;
}

Response http_get(int port, const std::string& target, const Headers& headers) {
  return http_send(port, "GET", target, headers, "");
}

Response http_send(int port, const std::string& method, const std::string& target,
                   const Headers& headers, const std::string& body) {
  std::string request = fmt::format("{} {} HTTP/1.1\r\n", method, target);
  if (!headers.contains("Host")) request += fmt::format("Host: 127.0.0.1:{}\r\n", port);
  if (method != "GET") request += fmt::format("Content-Length: {}\r\n", body.size());
  for (const auto& [name, value] : headers) request += fmt::format("{}: {}\r\n", name, value);
  return support::exchange(port, request + "\r\n" + body);
}

struct Client::State {
  asio::io_context context;
  beast::websocket::stream<tcp::socket, false> stream{context};
  beast::flat_buffer buffer;
  bool is_reading = false;
  std::optional<beast::error_code> read_result;
};

Client::Client(int port, const std::string& target, const Headers& headers)
    : state_(std::make_unique<State>()) {
  connect(state_->stream.next_layer(), port);
  state_->stream.set_option(
      beast::websocket::stream_base::decorator([headers](beast::websocket::request_type& request) {
        for (const auto& [name, value] : headers) request.set(name, value);
      }));
  beast::websocket::response_type response;
  beast::error_code error;
  state_->stream.async_handshake(response, fmt::format("127.0.0.1:{}", port), target,
                                 [&](beast::error_code result) { error = result; });
  state_->context.run();
  if (error) throw Error("the handshake got status {}", response.result_int());
}

Client::~Client() = default;

void Client::send_bytes(const std::string& bytes, bool binary) {
  std::optional<beast::error_code> result;
  state_->stream.binary(binary);
  state_->stream.async_write(asio::buffer(bytes),
                             [&](beast::error_code error, std::size_t) { result = error; });
  state_->context.restart();
  while (!result) state_->context.run_one();
  if (*result) throw Error("cannot send: {}", result->message());
}

std::int64_t Client::input(json message) {
  message["seq"] = ++seq_;
  send(message);
  return seq_;
}

json Client::hello(int width, int height) {
  send({{"type", "hello"}, {"protocol", 1}, {"width", width}, {"height", height}});
  return text();
}

std::optional<Client::Message> Client::receive(Duration longest) {
  const auto deadline = std::chrono::steady_clock::now() + longest;
  while (true) {
    std::optional<Message> message = receive_any(deadline - std::chrono::steady_clock::now());
    const json* found = message ? std::get_if<json>(&*message) : nullptr;
    if (!found || (*found)["type"] == "welcome" || (*found)["type"] == "picked" ||
        (*found)["type"] == "error")
      return message;
    notices_.push_back(*found);
  }
}

json Client::notice(const std::string& type) {
  while (true) {
    const auto found =
        std::ranges::find_if(notices_, [&](const json& kept) { return kept["type"] == type; });
    if (found != notices_.end()) {
      json wanted = *found;
      notices_.erase(found);
      return wanted;
    }
    const std::optional<Message> message = receive_any(patience);
    if (!message) throw Error("no {} came", type);
    const json* text = std::get_if<json>(&*message);
    if (text && (*text)["type"] == "error" && type != "error")
      throw Error("expected {}, and got {}", type, text->dump());
    if (text) notices_.push_back(*text);
  }
}

void Client::wait_until_saved(std::int64_t seq) {
  while (notice("saved")["seq"] < seq) {
  }
}

std::optional<Client::Message> Client::receive_any(Duration longest) {
  State& state = *state_;
  if (!std::exchange(state.is_reading, true)) {
    state.buffer.clear();
    state.stream.async_read(state.buffer, [&state](beast::error_code error, std::size_t) {
      state.read_result = error;
    });
  }
  state.context.restart();
  if (!state.read_result) state.context.run_for(longest);
  if (!state.read_result) return std::nullopt;
  state.is_reading = false;
  const beast::error_code error = *std::exchange(state.read_result, std::nullopt);
  if (error) throw Error("the connection has ended: {}", error.message());

  const std::string_view bytes(static_cast<const char*>(state.buffer.data().data()),
                               state.buffer.size());
  received_bytes += bytes.size();
  if (state.stream.got_text()) return Message(std::in_place_type<json>, json::parse(bytes));
  protocol::Frame frame = protocol::decode_frame(bytes);
  if (acknowledges) send({{"type", "ack"}, {"frame", frame.header.frame}});
  return Message(std::in_place_type<protocol::Frame>, std::move(frame));
}

json Client::text() {
  while (const std::optional<Message> message = receive(patience)) {
    if (const json* found = std::get_if<json>(&*message)) return *found;
  }
  throw Error("no text message came");
}

protocol::Frame Client::frame() {
  std::optional<Message> message = receive(patience);
  if (!message) throw Error("no frame came");
  if (const json* found = std::get_if<json>(&*message))
    throw Error("expected a frame, and got {}", found->dump());
  return std::get<protocol::Frame>(std::move(*message));
}

protocol::Frame Client::frame_for(std::int64_t seq, bool final) {
  while (true) {
    protocol::Frame next = frame();
    if (next.header.seq >= seq && (next.header.final || !final)) return next;
  }
}

}  // namespace burin::support
