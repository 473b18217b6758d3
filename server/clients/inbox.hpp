// Where the network's threads and the scheduler's meet.
#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>

#include "base/stopwatch.hpp"
#include "protocol/client_messages.hpp"
#include "protocol/rights.hpp"
#include "server/clients/client_channel.hpp"

namespace burin::clients {

/// Who is at the other end of a connection.
struct ClientIdentity {
  std::int64_t id = 0;
  std::string name;
  std::string address;
};

struct QueuedMessage {
  protocol::ClientMessage message;
  protocol::Right right;  ///< Its sender's when it came.
  Stopwatch age;
};

/// A client's messages on their way to the scheduler. None is ever dropped: the reader pauses.
class Inbox {
 public:
  Inbox(ClientIdentity client, protocol::Right right, std::weak_ptr<ClientChannel> channel,
        std::function<void()> wake)
      : client_(std::move(client)),
        right_(right),
        channel_(std::move(channel)),
        wake_(std::move(wake)) {}

  void push(protocol::ClientMessage message);
  /// If so, push no more until ClientChannel::resume_reading.
  bool is_full() const;
  /// The client is gone. What it has sent still counts.
  void close();

  void set_right(protocol::Right right);

  const ClientIdentity& client() const { return client_; }
  protocol::Right right() const { return right_; }
  std::size_t size() const;
  std::optional<QueuedMessage> pop();
  bool is_closed_and_empty() const;
  const std::weak_ptr<ClientChannel>& channel() const { return channel_; }

 private:
  ClientIdentity client_;
  std::atomic<protocol::Right> right_;
  std::weak_ptr<ClientChannel> channel_;
  std::function<void()> wake_;
  mutable std::mutex mutex_;
  std::deque<QueuedMessage> messages_;
  bool closed_ = false;
};

}  // namespace burin::clients
