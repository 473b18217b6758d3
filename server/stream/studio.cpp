#include "server/stream/studio.hpp"

namespace burin::stream {

Studio::Turn::~Turn() {
  if (!lock_) return;
  {
    const std::lock_guard lock(studio_.mutex_);
    studio_.snapshot_ = project().snapshot();
    studio_.description_ = project().description();
  }
  lock_.unlock();
  if (rings_) studio_.ring();
}

Studio::Studio(std::string id, std::shared_ptr<store::ProjectFile> file,
               const sculpt::Overrides& overrides)
    : id_(std::move(id)),
      project_(file->load(), overrides),
      snapshot_(project_.snapshot()),
      description_(project_.description()),
      saver_(std::move(file), snapshot_, [this] { ring(); }) {}

Studio::Turn Studio::take_turn() {
  ++waiting_;
  std::unique_lock lock(turn_mutex_);
  --waiting_;
  return {*this, std::move(lock), true};
}

std::optional<Studio::Turn> Studio::try_turn() {
  if (waiting_ > 0) return std::nullopt;
  std::unique_lock lock(turn_mutex_, std::try_to_lock);
  if (!lock) return std::nullopt;
  return Turn(*this, std::move(lock), false);
}

sculpt::Snapshot Studio::snapshot() const {
  const std::lock_guard lock(mutex_);
  return snapshot_;
}

protocol::Description Studio::description() const {
  const std::lock_guard lock(mutex_);
  return description_;
}

void Studio::set_doorbell(std::shared_ptr<Doorbell> doorbell) {
  const std::lock_guard lock(mutex_);
  doorbell_ = std::move(doorbell);
}

void Studio::close() {
  is_closed_ = true;
  ring();
}

void Studio::ring() const {
  const std::lock_guard lock(mutex_);
  if (doorbell_) doorbell_->ring();
}

}  // namespace burin::stream
