// Where the network's threads and the scheduler's meet.
#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <mutex>

#include "protocol/client_messages.hpp"

namespace burin::stream {

/// The way to a client. Any thread may call it, and no call waits.
class Link {
 public:
  virtual ~Link() = default;
  virtual void send_text(std::string message) = 0;
  virtual void send_binary(std::string message) = 0;
  /// The inbox was full, and has room again.
  virtual void resume_reading() = 0;
  /// Ends the connection, once what has been sent has left.
  virtual void hang_up() = 0;
};

/// A client's messages on their way to the scheduler. None is ever dropped: the reader pauses.
class Inbox {
 public:
  Inbox(std::weak_ptr<Link> link, std::function<void()> wake)
      : link_(std::move(link)), wake_(std::move(wake)) {}

  void push(protocol::ClientMessage message);
  /// If so, push no more until Link::resume_reading.
  bool is_full() const;
  /// The client is gone. What it has sent still counts.
  void close();

  std::optional<protocol::ClientMessage> pop();
  bool is_closed_and_empty() const;
  const std::weak_ptr<Link>& link() const { return link_; }

 private:
  std::weak_ptr<Link> link_;
  std::function<void()> wake_;
  mutable std::mutex mutex_;
  std::deque<protocol::ClientMessage> messages_;
  bool closed_ = false;
};

}  // namespace burin::stream
