#include "server/stream/session.hpp"

#include "server/sculpt/edits.hpp"
#include "server/stream/room.hpp"

namespace burin::stream {
namespace {

/// A message that is well formed, but not allowed now. Nothing has changed.
class Refused : public std::runtime_error {
 public:
  Refused(const char* refusal_code, const std::string& message)
      : std::runtime_error(message), code(refusal_code) {}
  const char* code;
};

void require(bool condition, const char* message) {
  if (!condition) throw Refused("bad_order", message);
}

/// `stroke_end` does not, as one who has lost the right in mid-stroke must be able to end it.
bool changes_project(const protocol::ClientMessage& message) {
  using namespace protocol;
  return std::visit(
      []<typename Body>(const Body&) {
        return std::is_same_v<Body, StrokeBegin> || std::is_same_v<Body, StrokeMove> ||
               std::is_same_v<Body, Undo> || std::is_same_v<Body, Redo> ||
               std::is_same_v<Body, Edit>;
      },
      message.body);
}

static_assert(static_cast<int>(protocol::Shading::clay) ==
                  static_cast<int>(tracer::Shading::clay) &&
              static_cast<int>(protocol::Shading::normals) ==
                  static_cast<int>(tracer::Shading::normals));

}  // namespace

Session::Session(std::shared_ptr<Inbox> inbox, Room& room, Workshop& workshop)
    : inbox_(std::move(inbox)),
      room_(room),
      workshop_(workshop),
      sender_(inbox_->link(), workshop.encoder, workshop.metrics),
      viewer_(room.studio().snapshot()->camera, sender_, workshop.frame_ms) {}

bool Session::take_inputs(Turn& turn, double slice_ms) {
  const Stopwatch stopwatch;
  if (!step(turn)) return false;
  bool has_more = true;
  while (has_more && stopwatch.milliseconds() < slice_ms) has_more = step(turn);
  viewer_.note_host_time(stopwatch.milliseconds());
  return has_more;
}

bool Session::step(Turn& turn) {
  if (edit_.valid()) {
    if (!edit_has_ended_) return false;
    attempt(edit_seq_, [&] {
      const Edited edited = edit_.get();
      last_edit_ = edited.document;
      accept(edit_seq_, edited.number);
    });
    return true;
  }
  if (moving_ && stroke_) {
    attempt(seq_, [&] { moving_ = stroke_->advance(turn.project(), viewer_.projection()); });
    viewer_.set_cursor(stroke_->cursor());
    cursor_.move(stroke_->cursor(), stroke_->radius(), true);
    if (!moving_) viewer_.note_input(seq_);
    return true;
  }
  const std::optional<Letter> letter = inbox_->pop();
  if (letter && !is_dismissed_) attempt(letter->message.seq, [&] { handle(turn, *letter); });
  return letter.has_value();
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
  } catch (const std::exception& error) {
    // Only a lack of memory or of threads can bring this about.
    refuse({"out_of_memory", fmt::format("the server ran short ({})", error.what()), seq});
  }
}

void Session::handle(Turn& turn, const Letter& letter) {
  using namespace protocol;
  const ClientMessage& message = letter.message;
  if (!std::holds_alternative<Malformed>(message.body)) {
    const bool is_hello = std::holds_alternative<Hello>(message.body);
    require(greeted_ != is_hello,
            is_hello ? "hello was sent already; use resize" : "send hello first");
    if (message.seq.value_or(seq_) < seq_) {
      throw Refused("bad_order", fmt::format("seq is {}, after {}; it must not fall",
                                             message.seq.value_or(0), seq_));
    }
  }
  if (letter.right < Right::edit && changes_project(message))
    throw Refused("forbidden", "you may only view this project");
  std::visit([&](const auto& body) { on(turn, body); }, message.body);
  if (!message.seq) return;
  if (moving_) sender_.note_sample(*message.seq, letter.age);
  if (edit_.valid()) {
    edit_seq_ = *message.seq;
  } else if (moving_ || std::holds_alternative<StrokeBegin>(message.body)) {
    seq_ = *message.seq;
  } else {
    accept(*message.seq, std::holds_alternative<StrokeEnd>(message.body)
                             ? std::optional(turn.save())
                             : std::nullopt);
  }
}

void Session::accept(std::int64_t seq, std::optional<std::int64_t> number_to_save) {
  seq_ = seq;
  viewer_.note_input(seq);
  if (number_to_save) unsaved_.emplace_back(seq, *number_to_save);
  if (unsaved_.size() > limits::unsaved_inputs) unsaved_.pop_front();
}

void Session::start_edit(const char* name, std::function<bool(sculpt::Project&)> change) {
  if (stroke_)
    throw Refused("bad_order", fmt::format("a stroke is open; send stroke_end before {}", name));
  edit_has_ended_ = false;
  edit_ = std::async(std::launch::async, [this, change = std::move(change)] {
    const Turn turn = room_.studio().take_turn();
    // The scheduler reads this only in a turn of its own, so not before this one has ended.
    edit_has_ended_ = true;
    const bool may_continue = change(turn.project());
    return Edited{turn.save(), may_continue ? turn.project().snapshot() : nullptr};
  });
}

bool Session::leave_if_over(Turn& turn) {
  if (moving_ || edit_.valid() || viewer_.has_shots() ||
      !(is_dismissed_ || inbox_->is_closed_and_empty()))
    return false;
  if (stroke_) attempt(seq_, [&] { on(turn, protocol::StrokeEnd{}); });
  turn.project().bequeath(author().connection);
  turn.save();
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
  return {inbox_->visitor().id, inbox_->visitor().name, inbox_->right(), following_};
}

ViewerStatus Session::status() const {
  const Visitor& visitor = inbox_->visitor();
  return {visitor.id,
          visitor.name,
          visitor.address,
          inbox_->right(),
          viewer_.size(),
          age_.milliseconds() / 1000,
          sender_.frames_sent(),
          viewer_.device_ms(),
          inbox_->size(),
          stroke_.has_value()};
}

std::optional<Appearance> Session::appearance(const geometry::Stage& stage) {
  if (!greeted_) return std::nullopt;
  Appearance own{peer(), cursor_.find(stage, viewer_.projection()), viewer_.camera()};
  own.cursor.peer = own.peer.id;
  return own;
}

void Session::meet(const std::vector<Appearance>& all) {
  const auto leader = std::ranges::find_if(
      all, [&](const Appearance& other) { return other.peer.id == following_; });
  if (leader == all.end()) following_.reset();
  if (following_ && !stroke_ && sender_.has_credit() && leader->camera != viewer_.camera()) {
    viewer_.set_camera(leader->camera);
    reply(encode(protocol::FollowedCamera{leader->camera.position, leader->camera.target,
                                          leader->camera.up, leader->camera.fov}));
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
  if (const auto link = inbox_->link().lock()) link->hang_up();
}

void Session::reply(std::string message) {
  if (const auto link = inbox_->link().lock()) link->send_text(std::move(message));
}

void Session::on(Turn& /*turn*/, const protocol::Malformed& malformed) {
  throw Refused(malformed.code, malformed.message);
}

void Session::on(Turn& turn, const protocol::Hello& hello) {
  on(turn, protocol::Resize{hello.size});
  greeted_ = true;
  if (hello.presence) presence_.emplace();
  told_description_ = turn.project().description();
  told_fault_ = room_.studio().saver().progress().fault;
  reply(encode(protocol::Welcome{workshop_.version, room_.studio().id(), told_description_,
                                 workshop_.device, workshop_.traversal, told_fault_, peer()}));
}

void Session::on(Turn& /*turn*/, const protocol::Resize& resize) {
  try {
    viewer_.resize(resize.size, workshop_.engine.get());
  } catch (const Error& error) {
    throw Refused("no_room", error.what());
  }
}

void Session::on(Turn& /*turn*/, const protocol::CameraMove& move) {
  scene::Camera camera = viewer_.camera();
  camera.position = move.position;
  camera.target = move.target;
  camera.up = move.up.value_or(camera.up);
  camera.fov = move.fov.value_or(camera.fov);
  viewer_.set_camera(camera);
  following_.reset();
}

void Session::on(Turn& /*turn*/, const protocol::SetView& view) {
  viewer_.set_shading(static_cast<tracer::Shading>(view.shading));
}

void Session::on(Turn& turn, const protocol::StrokeBegin& begin) {
  require(!stroke_, "a stroke is open already; send stroke_end first");
  protocol::Brush brush = begin.brush;
  // In the other views glass is opaque.
  brush.through_glass &= viewer_.shading() == tracer::Shading::path;
  stroke_.emplace(brush, turn.project().document(), author());
}

void Session::on(Turn& /*turn*/, const protocol::StrokeMove& move) {
  require(stroke_.has_value(), "no stroke is open; send stroke_begin first");
  for (const protocol::StrokePoint& point : move.points)
    stroke_->add_point(point.pixel, point.pressure);
  moving_ = true;
}

void Session::on(Turn& turn, const protocol::StrokeEnd& /*end*/) {
  if (!stroke_) throw Refused("bad_order", "no stroke is open; send stroke_begin first");
  sculpt::Stroke stroke = std::move(*stroke_);
  stroke_.reset();
  viewer_.set_cursor(std::nullopt);
  cursor_.move(std::nullopt, 0, false);
  stroke.finish(turn.project(), viewer_.projection());
}

void Session::on(Turn& /*turn*/, const protocol::Undo& /*undo*/) {
  start_edit("undo", [who = author()](sculpt::Project& project) {
    project.undo(who);
    return false;
  });
}

void Session::on(Turn& /*turn*/, const protocol::Redo& /*redo*/) {
  start_edit("redo", [who = author()](sculpt::Project& project) {
    project.redo(who);
    return false;
  });
}

void Session::on(Turn& /*turn*/, const protocol::Edit& edit) {
  const sculpt::Snapshot continued = edit.continues ? last_edit_.lock() : nullptr;
  start_edit("an edit",
             [message = edit.message, who = author(), continued](sculpt::Project& project) {
               const sculpt::Snapshot before = project.snapshot();
               project.edit(sculpt::edited(*before, JsonReader(*message)), who, continued);
               // One that changed nothing made no step, and what follows it must not join an older
               // one.
               return project.snapshot() != before || before == continued;
             });
}

void Session::on(Turn& /*turn*/, const protocol::Ack& ack) {
  if (!sender_.acknowledge(ack.frame)) {
    throw Refused("bad_order", fmt::format("frame {} has not been sent", ack.frame));
  }
}

void Session::on(Turn& /*turn*/, const protocol::Cursor& cursor) {
  if (!stroke_) cursor_.move(cursor.pixel, cursor.radius, false);
}

void Session::on(Turn& /*turn*/, const protocol::Follow& follow) {
  const auto is_leader = [&](const Session& other) {
    return &other != this && other.greeted_ && other.peer().id == follow.peer;
  };
  if (follow.peer && std::ranges::none_of(room_.sessions(), is_leader))
    throw sculpt::BadEdit("there is no other peer {} in this project", *follow.peer);
  following_ = follow.peer;
}

void Session::on(Turn& turn, const protocol::Pick& pick) {
  const sculpt::Project& project = turn.project();
  const scene::Projection projection = viewer_.projection();
  auto hit = geometry::pick(project.stage(), projection.origin, projection.direction(pick.pixel),
                            pick.cutout ? geometry::Cuts::closed : geometry::Cuts::open);
  protocol::Picked picked{.id = pick.id, .glass = hit && hit->is_glass};
  if (hit && pick.through_glass && viewer_.shading() == tracer::Shading::path)
    hit = geometry::follow_through_glass(project.stage(), *hit);
  if (hit) {
    const sculpt::Piece& piece = project.document().pieces[hit->object];
    picked.hit = {piece.object.name, piece.is_sculptable(), hit->position, hit->normal,
                  sculpt::tilt_at(project.stage(), *hit,
                                  pick.radius * projection.pixel_size * hit->distance)};
  }
  reply(encode(picked));
}

}  // namespace burin::stream
