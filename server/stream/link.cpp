#include "server/stream/link.hpp"

#include "base/limits.hpp"

namespace burin::stream {

void Inbox::push(protocol::ClientMessage message) {
  {
    const std::lock_guard lock(mutex_);
    messages_.push_back(std::move(message));
  }
  wake_();
}

bool Inbox::is_full() const {
  const std::lock_guard lock(mutex_);
  return messages_.size() >= limits::queued_inputs;
}

void Inbox::close() {
  {
    const std::lock_guard lock(mutex_);
    closed_ = true;
  }
  wake_();
}

std::optional<protocol::ClientMessage> Inbox::pop() {
  std::unique_lock lock(mutex_);
  if (messages_.empty()) return std::nullopt;
  const bool was_full = messages_.size() >= limits::queued_inputs;
  protocol::ClientMessage message = std::move(messages_.front());
  messages_.pop_front();
  lock.unlock();
  if (const auto link = was_full ? link_.lock() : nullptr) link->resume_reading();
  return message;
}

bool Inbox::is_closed_and_empty() const {
  const std::lock_guard lock(mutex_);
  return closed_ && messages_.empty();
}

}  // namespace burin::stream
