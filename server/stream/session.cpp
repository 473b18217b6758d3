#include "server/stream/session.hpp"

#include "renderer/geometry/pick.hpp"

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

}  // namespace

Session::Session(std::shared_ptr<Inbox> inbox, Studio& studio, Worker& encoder)
    : inbox_(std::move(inbox)),
      studio_(studio),
      sender_(inbox_->link(), encoder),
      viewer_(studio.project, sender_, studio.frame_ms) {}

bool Session::take_inputs(double slice_ms) {
  const Stopwatch stopwatch;
  bool has_more = true;
  while (has_more && stopwatch.milliseconds() < slice_ms) {
    try {
      has_more = step();
    } catch (const std::exception& error) {
      // Only a lack of memory or of threads can bring this about.
      refuse({"out_of_memory",
              fmt::format("the server ran short ({}); download your maps", error.what()), seq_});
    }
  }
  viewer_.note_host_time(stopwatch.milliseconds());
  return has_more;
}

bool Session::step() {
  if (moving_ && stroke_) {
    moving_ = stroke_->advance(studio_.project, viewer_.projection());
    viewer_.set_cursor(stroke_->cursor());
    if (!moving_) viewer_.note_input(seq_);
    return true;
  }
  const std::optional<protocol::ClientMessage> message = inbox_->pop();
  if (message) handle(*message);
  return message.has_value();
}

void Session::handle(const protocol::ClientMessage& message) {
  using namespace protocol;
  try {
    if (!std::holds_alternative<Malformed>(message.body)) {
      const bool is_hello = std::holds_alternative<Hello>(message.body);
      require(greeted_ != is_hello,
              is_hello ? "hello was sent already; use resize" : "send hello first");
      if (message.seq.value_or(seq_) < seq_) {
        throw Refused("bad_order", fmt::format("seq is {}, after {}; it must not fall",
                                               message.seq.value_or(0), seq_));
      }
    }
    std::visit([this](const auto& body) { on(body); }, message.body);
  } catch (const Refused& refused) {
    refuse({refused.code, refused.what(), message.seq});
    return;
  } catch (const Error& error) {
    refuse({"no_room", error.what(), message.seq});
    return;
  }
  if (!message.seq) return;
  seq_ = *message.seq;
  if (!moving_ && !std::holds_alternative<StrokeBegin>(message.body)) viewer_.note_input(seq_);
}

void Session::finish() {
  if (stroke_) on(protocol::StrokeEnd{});
}

void Session::refuse(const protocol::Refusal& refusal) {
  reply(encode(refusal));
}

void Session::reply(std::string message) {
  if (const auto link = inbox_->link().lock()) link->send_text(std::move(message));
}

void Session::on(const protocol::Malformed& malformed) {
  throw Refused(malformed.code, malformed.message);
}

void Session::on(const protocol::Hello& hello) {
  viewer_.resize(hello.size, studio_.tracer.get());
  greeted_ = true;
  reply(encode(studio_.welcome));
}

void Session::on(const protocol::Resize& resize) {
  viewer_.resize(resize.size, studio_.tracer.get());
}

void Session::on(const protocol::CameraMove& move) {
  scene::Camera camera = viewer_.camera();
  camera.position = move.position;
  camera.target = move.target;
  camera.up = move.up.value_or(camera.up);
  camera.fov = move.fov.value_or(camera.fov);
  viewer_.set_camera(camera);
}

void Session::on(const protocol::StrokeBegin& begin) {
  require(!stroke_, "a stroke is open already; send stroke_end first");
  stroke_.emplace(
      sculpt::Brush{.radius = begin.radius, .strength = begin.strength, .invert = begin.invert});
}

void Session::on(const protocol::StrokeMove& move) {
  require(stroke_.has_value(), "no stroke is open; send stroke_begin first");
  for (const protocol::StrokePoint& point : move.points)
    stroke_->add_point(point.pixel, point.pressure);
  moving_ = true;
}

void Session::on(const protocol::StrokeEnd& /*end*/) {
  require(stroke_.has_value(), "no stroke is open; send stroke_begin first");
  stroke_.reset();
  viewer_.set_cursor(std::nullopt);
  studio_.project.commit();
}

void Session::on(const protocol::Undo& /*undo*/) {
  require(!stroke_, "a stroke is open; send stroke_end before undo");
  studio_.project.undo();
}

void Session::on(const protocol::Redo& /*redo*/) {
  require(!stroke_, "a stroke is open; send stroke_end before redo");
  studio_.project.redo();
}

void Session::on(const protocol::Ack& ack) {
  if (!sender_.acknowledge(ack.frame)) {
    throw Refused("bad_order", fmt::format("frame {} has not been sent", ack.frame));
  }
}

void Session::on(const protocol::Pick& pick) {
  const sculpt::Project& project = studio_.project;
  const scene::Projection projection = viewer_.projection();
  protocol::Picked picked{.id = pick.id};
  if (const auto hit =
          geometry::pick(project.stage(), projection.origin, projection.direction(pick.pixel))) {
    picked.hit = {project.stage().scene().objects[hit->object].name,
                  project.is_sculptable(hit->object), hit->position, hit->normal};
  }
  reply(encode(picked));
}

}  // namespace burin::stream
