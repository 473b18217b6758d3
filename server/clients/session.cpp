#include "server/clients/session.hpp"

#include <nlohmann/json.hpp>
#include "renderer/scene/scene_json.hpp"
#include "server/clients/refused.hpp"

namespace burin::clients {
namespace {

/// Slow dabs go on for this long before a frame shows them.
constexpr std::chrono::milliseconds slow_dabs_time{25};

view::FrameSink sink_for(std::weak_ptr<ClientChannel> channel, view::FrameSink observer) {
  return [channel = std::move(channel), observer = std::move(observer)](
             const protocol::Frame& frame, std::optional<double> stroke_ms) {
    const auto client = channel.lock();
    if (!client) return;
    observer(frame, stroke_ms);
    client->send_binary(protocol::encode(frame));
  };
}

}  // namespace

Session::Session(std::shared_ptr<Inbox> inbox, projects::OpenProject& project,
                 SessionContext& context, std::function<bool(std::int64_t)> has_peer)
    : inbox_(std::move(inbox)),
      project_(project),
      context_(context),
      has_peer_(std::move(has_peer)),
      sender_(sink_for(inbox_->channel(), context.observe_frame), context.encoder),
      view_(project.snapshot()->camera, sender_, context.frame_ms) {}

bool Session::take_inputs(Lock& lock, double slice_ms) {
  if (edit_.valid() && moving_) {
    if (!edit_has_ended_) return false;
    // A slow dab gets its frame before the next takes the project away.
    attempt(seq_, [&] { edit_.get(); });
    return true;
  }
  const Stopwatch stopwatch;
  if (!step(lock)) return false;
  bool has_more = true;
  while (has_more && stopwatch.milliseconds() < slice_ms) has_more = step(lock);
  view_.note_host_time(stopwatch.milliseconds());
  return has_more;
}

void Session::finish_edit() {
  attempt(edit_seq_, [&] {
    const Edited edited = edit_.get();
    last_edit_ = edited.document;
    accept(edit_seq_, edit_is_saved_ ? std::optional(edited.number) : std::nullopt);
  });
}

void Session::move_stroke(Lock& lock) {
  sculpt::Stroke& stroke = stroke_.value();
  attempt(seq_, [&] {
    moving_ = !has_no_room_ && stroke.advance(lock.project(), view_.projection(), true);
  });
  view_.set_cursor(stroke.cursor());
  cursor_.move(stroke.cursor(), stroke.radius(), true);
  if (!moving_) view_.note_input(seq_);
  if (!moving_ || !stroke.has_slow_dab()) return;
  attempt(seq_, [&] {
    start_thread([&stroke, projection = view_.projection()](const Lock& own) {
      const Stopwatch placing;
      while (stroke.advance(own.project(), projection) && placing.elapsed() < slow_dabs_time) {
      }
      return Edited{};
    });
  });
}

bool Session::step(Lock& lock) {
  if (edit_.valid()) {
    if (moving_ || !edit_has_ended_) return false;
    finish_edit();
    return true;
  }
  if (moving_ && stroke_) {
    if (lock.project().is_refining()) return false;
    move_stroke(lock);
    return true;
  }
  const std::optional<QueuedMessage> queued = inbox_->pop();
  if (queued && !is_dismissed_) attempt(queued->message.seq, [&] { handle(lock, *queued); });
  return queued.has_value();
}

void Session::attempt(std::optional<std::int64_t> seq, const std::function<void()>& work) {
  try {
    work();
  } catch (const Refused& refused) {
    refuse({refused.code, refused.what(), seq});
  } catch (const sculpt::BadEdit& error) {
    refuse({"bad_edit", error.what(), seq});
  } catch (const Error& error) {
    refuse({"bad_message", error.what(), seq});
  } catch (const OverBudget& error) {
    has_no_room_ = stroke_.has_value();
    refuse({"out_of_memory", error.what(), seq});
  } catch (const std::exception& error) {
    // Only a lack of memory or of threads can bring this about.
    refuse({"out_of_memory", fmt::format("the server ran short ({})", error.what()), seq});
  }
}

void Session::handle(Lock& lock, const QueuedMessage& queued) {
  using namespace protocol;
  const ClientMessage& message = queued.message;
  if (!std::holds_alternative<Malformed>(message.body)) {
    const bool is_hello = std::holds_alternative<Hello>(message.body);
    require_order(greeted_ != is_hello,
                  is_hello ? "hello was sent already; use resize" : "send hello first");
    if (message.seq.value_or(seq_) < seq_) {
      throw Refused("bad_order", fmt::format("seq is {}, after {}; it must not fall",
                                             message.seq.value_or(0), seq_));
    }
  }
  if (std::max(queued.right, Right::view) < message.needs)
    throw Refused("forbidden", "you may only view this project");
  dispatch(lock, message.body);
  if (!message.seq) return;
  if (moving_) sender_.note_sample(*message.seq, queued.age);
  if (edit_.valid()) {
    edit_seq_ = *message.seq;
  } else if (moving_ || std::holds_alternative<StrokeBegin>(message.body)) {
    seq_ = *message.seq;
  } else {
    accept(*message.seq, std::nullopt);
  }
}

void Session::accept(std::int64_t seq, std::optional<std::int64_t> number_to_save) {
  seq_ = seq;
  view_.note_input(seq);
  if (number_to_save) unsaved_.emplace_back(seq, *number_to_save);
  if (unsaved_.size() > limits::unsaved_inputs) unsaved_.pop_front();
}

void Session::start_edit(const char* name, std::function<bool(sculpt::Project&)> change) {
  if (stroke_)
    throw Refused("bad_order", fmt::format("a stroke is open; send stroke_end before {}", name));
  edit_is_saved_ = true;
  start_thread([change = std::move(change)](const Lock& lock) {
    try {
      const bool may_continue = change(lock.project());
      return Edited{lock.save(), may_continue ? lock.project().snapshot() : nullptr};
    } catch (...) {
      lock.save();  // A stroke that fails at its end has left its dabs.
      throw;
    }
  });
}

void Session::start_thread(std::function<Edited(const Lock&)> work) {
  edit_has_ended_ = false;
  edit_ = std::async(std::launch::async, [this, work = std::move(work)] {
    const Lock lock = project_.lock();
    // The scheduler reads this only under the lock, so not before this thread has released it.
    edit_has_ended_ = true;
    return work(lock);
  });
}

bool Session::leave_if_over(Lock& lock) {
  if (moving_ || edit_.valid() || view_.has_pending_frames() ||
      !(is_dismissed_ || inbox_->is_closed_and_empty()))
    return false;
  edit_seq_ = seq_;
  if (stroke_) {
    attempt(seq_, [&] { dispatch(lock, protocol::StrokeEnd{}); });
  } else if (lock.project().shows_mask(author().connection)) {
    attempt(seq_, [&] { dispatch(lock, protocol::ShowMask{}); });
  }
  if (edit_.valid()) return false;
  attempt(seq_, [&] { lock.project().release_connection(author().connection); });
  lock.save();
  if (auto picture = view_.last_thumbnail()) project_.saver().keep_thumbnail(std::move(*picture));
  return true;
}

void Session::tell(const protocol::Description& description,
                   const store::Saver::Progress& progress) {
  if (!greeted_) return;
  if (std::exchange(told_description_, description) != description)
    reply(encode(protocol::SceneChanged{description}));
  if (std::exchange(told_fault_, progress.fault) != progress.fault)
    reply(encode(protocol::StorageState{progress.fault}));
  for (; !unsaved_.empty() && unsaved_.front().second <= progress.durable; unsaved_.pop_front())
    reply(encode(protocol::Saved{unsaved_.front().first}));
}

protocol::Peer Session::peer() const {
  return {inbox_->client().id, inbox_->client().name, inbox_->right(), following_};
}

ClientStatus Session::status() const {
  const ClientIdentity& client = inbox_->client();
  return {client.id,
          client.name,
          client.address,
          inbox_->right(),
          view_.size(),
          age_.milliseconds() / 1000,
          sender_.frames_sent(),
          view_.device_ms(),
          inbox_->size(),
          stroke_.has_value()};
}

std::optional<PeerState> Session::peer_state(const geometry::PreparedScene& prepared) {
  if (!greeted_) return std::nullopt;
  PeerState own{peer(), cursor_.find(prepared, view_.projection()), view_.camera()};
  own.cursor.peer = own.peer.id;
  return own;
}

void Session::update_presence(const std::vector<PeerState>& all) {
  const auto leader = std::ranges::find_if(
      all, [&](const PeerState& other) { return other.peer.id == following_; });
  if (leader == all.end()) following_.reset();
  if (following_ && !stroke_ && sender_.has_credit() && leader->camera != view_.camera()) {
    view_.set_camera(leader->camera);
    reply(encode(protocol::FollowedCamera{scene::as_json(leader->camera)}));
  }
  if (!presence_) return;
  for (std::string& message : presence_->news(peer().id, all, sender_.has_credit()))
    reply(std::move(message));
}

void Session::refuse(const protocol::Refusal& refusal) {
  reply(encode(refusal));
}

void Session::dismiss(const std::optional<protocol::Refusal>& reason) {
  if (is_dismissed_) return;
  if (reason) refuse(*reason);
  is_dismissed_ = true;
  if (const auto channel = inbox_->channel().lock()) channel->hang_up();
}

void Session::reply(std::string message) {
  if (const auto channel = inbox_->channel().lock()) channel->send_text(std::move(message));
}

}  // namespace burin::clients
