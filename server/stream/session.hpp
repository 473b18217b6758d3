#pragma once

#include <future>

#include "server/sculpt/stroke.hpp"
#include "server/stream/presence.hpp"
#include "server/stream/studio.hpp"
#include "server/stream/viewer.hpp"

namespace burin::stream {

class Room;

/// What all sessions of a scheduler share.
struct Workshop {
  double frame_ms;
  std::string version;
  Metrics& metrics;
  std::string device;
  std::string traversal;
  std::shared_ptr<tracer::Engine> engine;  ///< Null while a lost device is being replaced.
  Worker encoder{limits::viewers * limits::frame_credit};
};

/// One client's side of the protocol: applies its messages, in order, to the project and to its
/// viewer. Edits need neither credit nor a device.
class Session {
 public:
  Session(std::shared_ptr<Inbox> inbox, Room& room, Workshop& workshop);

  Viewer& viewer() { return viewer_; }
  const std::shared_ptr<Inbox>& inbox() const { return inbox_; }
  Room& room() const { return room_; }
  sculpt::Author author() const { return {inbox_->visitor().name, inbox_->visitor().id}; }
  ViewerStatus status() const;

  /// Applies messages for about this long. Returns whether it stopped with more to do.
  bool take_inputs(Studio::Turn& turn, double slice_ms);
  /// Whether the client has left and all that it sent is applied. An open stroke is then ended.
  bool leave_if_over(Studio::Turn& turn);
  bool is_editing() const { return edit_.valid(); }

  /// Sends what is new to the client in these.
  void tell(const protocol::Description& description, const store::Saver::Progress& progress);
  /// Nothing before its hello.
  std::optional<Appearance> appearance(const geometry::Stage& stage);
  /// Takes the camera of the peer that it follows, and tells of the others. Cursors must not pile
  /// up for a client that has stalled, so they wait for credit.
  void meet(const std::vector<Appearance>& all);
  void refuse(const protocol::Refusal& refusal);
  /// Says why, if given a reason, hangs up, and takes no more messages.
  void dismiss(const std::optional<protocol::Refusal>& reason = std::nullopt);

  /// When the scheduler last gave it the device.
  Stopwatch since_served;

 private:
  struct Edited {
    std::int64_t number;        ///< In Saver::Progress.
    sculpt::Snapshot document;  ///< Null unless a later edit may continue this one.
  };
  using Turn = Studio::Turn;

  bool step(Turn& turn);
  /// Runs `work`, and answers an Error from it.
  void attempt(std::optional<std::int64_t> seq, const std::function<void()>& work);
  void handle(Turn& turn, const Letter& letter);
  protocol::Peer peer() const;
  void accept(std::int64_t seq, std::optional<std::int64_t> number_to_save);
  void start_edit(const char* name, std::function<bool(sculpt::Project&)> change);

  void on(Turn& turn, const protocol::Malformed& malformed);
  void on(Turn& turn, const protocol::Hello& hello);
  void on(Turn& turn, const protocol::Resize& resize);
  void on(Turn& turn, const protocol::CameraMove& move);
  void on(Turn& turn, const protocol::SetView& view);
  void on(Turn& turn, const protocol::StrokeBegin& begin);
  void on(Turn& turn, const protocol::StrokeMove& move);
  void on(Turn& turn, const protocol::StrokeEnd& end);
  void on(Turn& turn, const protocol::Undo& undo);
  void on(Turn& turn, const protocol::Redo& redo);
  void on(Turn& turn, const protocol::Edit& edit);
  void on(Turn& turn, const protocol::Ack& ack);
  void on(Turn& turn, const protocol::Pick& pick);
  void on(Turn& turn, const protocol::Cursor& cursor);
  void on(Turn& turn, const protocol::Follow& follow);
  void reply(std::string message);

  std::shared_ptr<Inbox> inbox_;
  Room& room_;
  Workshop& workshop_;
  FrameSender sender_;
  Viewer viewer_;
  bool greeted_ = false;
  bool is_dismissed_ = false;
  std::int64_t seq_ = 0;
  std::optional<sculpt::Stroke> stroke_;
  bool moving_ = false;  ///< The stroke has dabs still to place for the input `seq_`.

  Stopwatch age_;
  CursorFinder cursor_;
  std::optional<Presence> presence_;
  std::optional<std::int64_t> following_;
  protocol::Description told_description_;
  std::optional<std::string> told_fault_;
  std::deque<std::pair<std::int64_t, std::int64_t>> unsaved_;  ///< Each input's seq and number.
  std::weak_ptr<const sculpt::Document> last_edit_;

  /// An edit runs on a thread of its own, and later messages wait for it.
  std::int64_t edit_seq_ = 0;
  std::atomic<bool> edit_has_ended_ = false;
  std::future<Edited> edit_;
};

}  // namespace burin::stream
