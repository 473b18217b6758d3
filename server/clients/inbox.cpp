#include "server/clients/inbox.hpp"

#include "base/limits.hpp"

namespace burin::clients {

void Inbox::push(protocol::ClientMessage message) {
  {
    const std::lock_guard lock(mutex_);
    messages_.push_back({std::move(message), right_, {}});
  }
  wake_();
}

std::size_t Inbox::size() const {
  const std::lock_guard lock(mutex_);
  return messages_.size();
}

bool Inbox::is_full() const {
  return size() >= limits::queued_inputs;
}

void Inbox::set_right(protocol::Right right) {
  if (right_.exchange(right) != right) wake_();
}

void Inbox::close() {
  {
    const std::lock_guard lock(mutex_);
    closed_ = true;
  }
  wake_();
}

std::optional<QueuedMessage> Inbox::pop() {
  std::unique_lock lock(mutex_);
  if (messages_.empty()) return std::nullopt;
  const bool was_full = messages_.size() >= limits::queued_inputs;
  QueuedMessage message = std::move(messages_.front());
  messages_.pop_front();
  lock.unlock();
  if (const auto channel = was_full ? channel_.lock() : nullptr) channel->resume_reading();
  return message;
}

bool Inbox::is_closed_and_empty() const {
  const std::lock_guard lock(mutex_);
  return closed_ && messages_.empty();
}

}  // namespace burin::clients
