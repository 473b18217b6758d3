// The network's inner parts. All of them run on the listener's one thread, so they need no locks.
#pragma once

// Boost 1.74's Asio uses <utility> without including it.
// clang-format off
#include <utility>
// clang-format on

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/beast/http/message.hpp>
#include <boost/beast/http/string_body.hpp>

#include "base/limits.hpp"
#include "base/worker.hpp"
#include "server/api/routes.hpp"
#include "server/stream/scheduler.hpp"

namespace burin::net {

using Socket = boost::asio::ip::tcp::socket;
using HttpRequest = boost::beast::http::request<boost::beast::http::string_body>;

/// What all connections share.
struct Site {
  api::Services& services;
  stream::Scheduler& scheduler;
  /// A connection holds a copy of the first, and a slow request of the second; use_count() counts.
  std::shared_ptr<int> connection_ticket = std::make_shared<int>();
  std::shared_ptr<int> slow_ticket = std::make_shared<int>();
  /// For the lanes. A connection has one task at a time, so posting one never waits.
  Worker disk{limits::connections + 1, 2};
  Worker project{limits::connections, 4};
  Worker slow{limits::connections, 4};
};

/// Each keeps its connection alive for as long as the peer does.
void start_http(Socket socket, Site& site);
void start_websocket(Socket socket, const HttpRequest& request, api::Upgrade upgrade, Site& site);

}  // namespace burin::net
