#pragma once

#include "protocol/server_messages.hpp"
#include "server/sculpt/stroke.hpp"
#include "server/stream/viewer.hpp"

namespace burin::stream {

/// What all sessions share. It belongs to the scheduler's thread.
struct Studio {
  sculpt::Project& project;
  double frame_ms;
  protocol::Welcome welcome;
  std::unique_ptr<tracer::Tracer> tracer;  ///< Null while a lost device is being replaced.
};

/// One client's side of the protocol: applies its messages, in order, to the project and to its
/// viewer. Edits need neither credit nor a device.
class Session {
 public:
  Session(std::shared_ptr<Inbox> inbox, Studio& studio, Worker& encoder);

  Viewer& viewer() { return viewer_; }

  /// Applies messages for about this long. Returns whether it stopped with more to do.
  bool take_inputs(double slice_ms);
  /// The client has left, and all that it sent has been applied.
  bool is_over() const { return !moving_ && inbox_->is_closed_and_empty(); }
  /// Ends a stroke that is still open.
  void finish();
  void refuse(const protocol::Refusal& refusal);

 private:
  bool step();
  void handle(const protocol::ClientMessage& message);
  void on(const protocol::Malformed& malformed);
  void on(const protocol::Hello& hello);
  void on(const protocol::Resize& resize);
  void on(const protocol::CameraMove& move);
  void on(const protocol::StrokeBegin& begin);
  void on(const protocol::StrokeMove& move);
  void on(const protocol::StrokeEnd& end);
  void on(const protocol::Undo& undo);
  void on(const protocol::Redo& redo);
  void on(const protocol::Ack& ack);
  void on(const protocol::Pick& pick);
  void reply(std::string message);

  std::shared_ptr<Inbox> inbox_;
  Studio& studio_;
  FrameSender sender_;
  Viewer viewer_;
  bool greeted_ = false;
  std::int64_t seq_ = 0;
  std::optional<sculpt::Stroke> stroke_;
  bool moving_ = false;  ///< The stroke has dabs still to place for the input `seq_`.
};

}  // namespace burin::stream
