// A client for a server on this machine.
#pragma once

#include <chrono>
#include <deque>
#include <map>
#include <memory>
#include <nlohmann/json.hpp>
#include <optional>
#include <variant>

#include "protocol/frame.hpp"

namespace burin::support {

using Headers = std::map<std::string, std::string>;

struct Response {
  unsigned status = 0;
  Headers headers;
  std::string body;
};

/// Sends these bytes to a loopback port, and reads one response.
Response exchange(int port, const std::string& request);
Response http_get(int port, const std::string& target, const Headers& headers = {});
Response http_send(int port, const std::string& method, const std::string& target,
                   const Headers& headers, const std::string& body);

class Client {
 public:
  using Message = std::variant<nlohmann::json, protocol::Frame>;
  using Duration = std::chrono::steady_clock::duration;
  /// It only ends a hang.
  static constexpr std::chrono::seconds patience{180};

  /// Throws an Error with the HTTP status if the handshake is refused.
  Client(int port, const std::string& target, const Headers& headers = {});
  ~Client();
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;

  void send_bytes(const std::string& bytes, bool binary = false);
  void send(const nlohmann::json& message) { send_bytes(message.dump()); }
  /// Sends an input with the next `seq`, and returns that.
  std::int64_t input(nlohmann::json message);
  /// Says hello, and returns the welcome.
  nlohmann::json hello(int width, int height);

  /// Nothing if no message comes in time. Throws an Error if the connection ends. What the server
  /// says unasked, such as `saved` and `scene`, is set aside for `notice`.
  std::optional<Message> receive(Duration longest);
  /// The next text message of this type, even if it has come already. Frames are passed over.
  nlohmann::json notice(const std::string& type);
  /// Waits for the `saved` of this input.
  void wait_until_saved(std::int64_t seq);
  /// The next text message. Frames before it are passed over.
  nlohmann::json text();
  /// The next frame. Throws an Error if a text message comes first.
  protocol::Frame frame();
  /// The first frame that shows this input, and that is final if asked.
  protocol::Frame frame_for(std::int64_t seq, bool final = false);

  /// Whether each frame is acknowledged as it is received.
  bool acknowledges = true;
  std::size_t received_bytes = 0;

 private:
  std::optional<Message> receive_any(Duration longest);

  struct State;
  std::unique_ptr<State> state_;
  std::int64_t seq_ = 0;
  std::deque<nlohmann::json> notices_;
};

}  // namespace burin::support
