// What each HTTP request gets, apart from how it travels.
#pragma once

#include <functional>
#include <variant>

#include "server/net/access.hpp"
#include "server/sculpt/project.hpp"

namespace burin::net {

struct Request {
  std::string_view method;
  std::string_view target;
  Credentials credentials;
  bool over_tls = false;  ///< As far as a proxy in front says.
  bool wants_websocket = false;
};

struct Reply {
  unsigned status = 200;
  std::string content_type;
  std::string body;
  std::vector<std::pair<std::string, std::string>> headers;
};

/// A reply that takes too long for a network thread. It does not throw.
using SlowReply = std::function<Reply()>;

/// The connection may become a WebSocket.
struct Upgrade {};

/// JSON with a `code` and a `message`.
Reply error_reply(unsigned status, std::string code, std::string message);

std::variant<Reply, SlowReply, Upgrade> route(Request request, const Access& access,
                                              const sculpt::Project& project);

}  // namespace burin::net
