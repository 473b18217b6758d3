// The network's inner parts. All of them run on the listener's one thread, so they need no locks.
#pragma once

#include "server/net/transport.hpp"

// These must follow transport.hpp; see there.
#include <boost/beast/http/message.hpp>
#include <boost/beast/http/string_body.hpp>
#include <list>

#include "base/limits.hpp"
#include "base/worker.hpp"
#include "server/api/routes.hpp"

namespace burin::net {

using HttpRequest = boost::beast::http::request<boost::beast::http::string_body>;

/// Counts things of one kind, in all and for each holder. A thing counts for as long as its ticket
/// lives, and that may end on any thread.
class Quota {
 public:
  using Ticket = std::shared_ptr<const std::string>;

  explicit Quota(std::size_t most) : most_(most) {}

  /// Null if there are too many, or if the holder has a fair share. An empty name is nobody's.
  Ticket take(const std::string& holder) {
    std::erase_if(tickets_, [](const auto& entry) { return entry.second.expired(); });
    if (tickets_.size() >= most_ ||
        (!holder.empty() && static_cast<double>(tickets_.count(holder)) >=
                                limits::fair_share * static_cast<double>(most_)))
      return nullptr;
    Ticket ticket = std::make_shared<const std::string>(holder);
    tickets_.emplace(holder, ticket);
    return ticket;
  }

 private:
  std::size_t most_;
  std::multimap<std::string, std::weak_ptr<const std::string>> tickets_;
};

/// What all connections share.
struct ServerState {
  api::Services& services;
  Tls tls;
  std::vector<std::string> proxies;  ///< Addresses beside loopback whose X-Forwarded-For counts.
  Quota connections{limits::connections};
  Quota refusals{limits::refused_connections};
  Quota slow_requests{limits::slow_requests};
  /// For each WebSocket, a check of its person's right. It returns false once that has ended.
  std::list<std::function<bool()>> access_checks;
  /// For the lanes. A connection has one task at a time, so posting one never waits.
  Worker disk{limits::connections + 1, 2};
  Worker project{limits::connections, 4};
  Worker slow{limits::connections, 4};
};

/// Each keeps its connection alive for as long as the peer does.
void start_http(Socket socket, ServerState& server);
void start_websocket(Transport transport, Quota::Ticket ticket, const HttpRequest& request,
                     api::Upgrade upgrade, ServerState& server);

}  // namespace burin::net
