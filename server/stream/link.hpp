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

/// Who is at the other end of a link.
struct Visitor {
  std::int64_t id = 0;
  std::string name;
  std::string address;
};

struct Letter {
  protocol::ClientMessage message;
  protocol::Right right;  ///< Its sender's when it came.
  Stopwatch age;
};

/// A client's messages on their way to the scheduler. None is ever dropped: the reader pauses.
class Inbox {
 public:
  Inbox(Visitor visitor, protocol::Right right, std::weak_ptr<Link> link,
        std::function<void()> wake)
      : visitor_(std::move(visitor)),
        right_(right),
        link_(std::move(link)),
        wake_(std::move(wake)) {}

  void push(protocol::ClientMessage message);
  /// If so, push no more until Link::resume_reading.
  bool is_full() const;
  /// The client is gone. What it has sent still counts.
  void close();

  void set_right(protocol::Right right);

  const Visitor& visitor() const { return visitor_; }
  protocol::Right right() const { return right_; }
  std::size_t size() const;
  std::optional<Letter> pop();
  bool is_closed_and_empty() const;
  const std::weak_ptr<Link>& link() const { return link_; }

 private:
  Visitor visitor_;
  std::atomic<protocol::Right> right_;
  std::weak_ptr<Link> link_;
  std::function<void()> wake_;
  mutable std::mutex mutex_;
  std::deque<Letter> messages_;
  bool closed_ = false;
};

}  // namespace burin::stream
