#pragma once

#include <future>

#include "server/clients/client_status.hpp"
#include "server/clients/inbox.hpp"
#include "server/clients/presence.hpp"
#include "server/projects/open_project.hpp"
#include "server/sculpt/stroke.hpp"
#include "server/view/client_view.hpp"

namespace burin::clients {

/// What all sessions of a scheduler share.
struct SessionContext {
  double frame_ms;
  std::string version;
  view::FrameSink observe_frame;  ///< Sees each frame that is sent.
  std::string device;
  std::string traversal;
  std::shared_ptr<tracer::Engine> engine;  ///< Null while a lost device is being replaced.
  Worker encoder{limits::viewers * limits::frame_credit};
};

/// One client's side of the protocol: applies its messages, in order, to the project and to its
/// view. Edits need neither credit nor a device.
class Session {
 public:
  using Lock = projects::OpenProject::Lock;

  /// `has_peer` tells whether a connection with this id is in the project.
  Session(std::shared_ptr<Inbox> inbox, projects::OpenProject& project, SessionContext& context,
          std::function<bool(std::int64_t)> has_peer);

  view::ClientView& view() { return view_; }
  const std::shared_ptr<Inbox>& inbox() const { return inbox_; }
  /// Whether it has said hello under this id.
  bool is_peer(std::int64_t id) const { return greeted_ && inbox_->client().id == id; }
  sculpt::Author author() const { return {inbox_->client().name, inbox_->client().id}; }
  ClientStatus status() const;

  /// Applies messages for about this long. Returns whether it stopped with more to do.
  bool take_inputs(Lock& lock, double slice_ms);
  /// Whether the client has left and all that it sent is applied. An open stroke is then ended.
  bool leave_if_over(Lock& lock);
  bool is_editing() const { return edit_.valid(); }

  /// Sends what is new to the client in these.
  void tell(const protocol::Description& description, const store::Saver::Progress& progress);
  /// Nothing before its hello.
  std::optional<PeerState> peer_state(const geometry::PreparedScene& prepared);
  /// Takes the camera of the peer that it follows, and tells of the others. Cursors must not pile
  /// up for a client that has stalled, so they wait for credit.
  void update_presence(const std::vector<PeerState>& all);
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

  bool step(Lock& lock);
  void finish_edit();
  void move_stroke(Lock& lock);
  /// Runs `work`, and answers an Error from it.
  void attempt(std::optional<std::int64_t> seq, const std::function<void()>& work);
  void handle(Lock& lock, const QueuedMessage& queued);
  protocol::Peer peer() const;
  void accept(std::int64_t seq, std::optional<std::int64_t> number_to_save);
  void start_edit(const char* name, std::function<bool(sculpt::Project&)> change);

  void start_thread(std::function<Edited(const Lock&)> work);

  // These two are in message_handlers.cpp.
  void dispatch(Lock& lock, const protocol::MessageBody& body);
  template <typename Message>
  void on(Lock& lock, const Message& /*message*/);

  void reply(std::string message);

  std::shared_ptr<Inbox> inbox_;
  projects::OpenProject& project_;
  SessionContext& context_;
  std::function<bool(std::int64_t)> has_peer_;
  view::FrameSender sender_;
  view::ClientView view_;
  bool greeted_ = false;
  bool is_dismissed_ = false;
  std::int64_t seq_ = 0;
  std::optional<sculpt::Stroke> stroke_;
  bool has_no_room_ = false;  ///< The stroke has run out of memory, and places no more dabs.
  bool moving_ = false;       ///< The stroke has dabs still to place for the input `seq_`.

  Stopwatch age_;
  CursorFinder cursor_;
  std::optional<Presence> presence_;
  std::optional<std::int64_t> following_;
  protocol::Description told_description_;
  std::optional<std::string> told_fault_;
  std::deque<std::pair<std::int64_t, std::int64_t>> unsaved_;  ///< Each input's seq and number.
  bool edit_is_saved_ = true;  ///< Whether the client gets a `saved` for it.
  std::weak_ptr<const sculpt::Document> last_edit_;

  /// An edit or a slow dab runs on a thread of its own, and later messages wait for it.
  std::int64_t edit_seq_ = 0;
  std::atomic<bool> edit_has_ended_ = false;
  std::future<Edited> edit_;
};

}  // namespace burin::clients
