#pragma once

#include <list>

#include "server/stream/session.hpp"

namespace burin::stream {

/// A project while it has viewers: their sessions, and its copy on the device. It belongs to the
/// scheduler's thread.
class Room {
 public:
  Room(std::shared_ptr<Studio> studio, Workshop& workshop)
      : studio_(std::move(studio)), workshop_(workshop) {}
  Room(const Room&) = delete;
  Room& operator=(const Room&) = delete;

  Studio& studio() const { return *studio_; }
  std::list<Session>& sessions() { return sessions_; }
  void admit(std::shared_ptr<Inbox> inbox) {
    sessions_.emplace_back(std::move(inbox), *this, workshop_);
  }

  /// Applies each session's inputs for about this long, unless another thread has its turn at the
  /// project, and tells all what has changed. Returns whether there is more to do.
  bool take_inputs(double slice_ms);

  /// The project on the device, up to date. Throws an Error if it does not fit there.
  tracer::Tracer& prepare(sculpt::Project& project);
  /// Null unless it is on the device.
  tracer::Tracer* tracer() const { return tracer_.get(); }
  void leave_device();
  /// After an Error from the device that was no loss. Its viewers are told, and it rests a while.
  void fail(const std::string& cause);
  bool is_resting() const;
  /// Whether `take_inputs` must be called again soon, even if nothing comes.
  bool owes_news() const { return owes_meeting_; }
  RoomStatus status() const;

 private:
  void tell_news(Studio::Turn& turn);

  std::shared_ptr<Studio> studio_;
  Workshop& workshop_;
  std::unique_ptr<tracer::Tracer> tracer_;
  std::list<Session> sessions_;
  std::optional<std::string> failure_;
  Stopwatch since_failure_;
  Stopwatch since_meeting_;
  bool owes_meeting_ = false;
  int eager_sessions_ = 0;  ///< With more inputs than their last slice took.
  std::int64_t device_bytes_ = 0;
};

}  // namespace burin::stream
