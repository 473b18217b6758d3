// What the server does for each message of protocol/client_messages.hpp. A handler that throws has
// changed nothing, and its client gets an `error`.
#include "renderer/geometry/surface.hpp"
#include "renderer/scene/scene_json.hpp"
#include "server/clients/refused.hpp"
#include "server/clients/session.hpp"
#include "server/sculpt/edits.hpp"

namespace burin::clients {

static_assert(static_cast<int>(protocol::Shading::clay) ==
                  static_cast<int>(tracer::Shading::clay) &&
              static_cast<int>(protocol::Shading::normals) ==
                  static_cast<int>(tracer::Shading::normals));

template <>
void Session::on(Lock& /*lock*/, const protocol::Malformed& malformed) {
  throw Refused(malformed.code, malformed.message);
}

template <>
void Session::on(Lock& /*lock*/, const protocol::Resize& resize) {
  try {
    view_.resize(resize.size, context_.engine.get());
  } catch (const Error& error) {
    throw Refused("no_room", error.what());
  }
}

template <>
void Session::on(Lock& lock, const protocol::Hello& hello) {
  on(lock, protocol::Resize{hello.size});
  greeted_ = true;
  if (hello.presence) presence_.emplace();
  told_description_ = lock.project().description();
  told_fault_ = project_.saver().progress().fault;
  reply(encode(protocol::Welcome{context_.version, project_.id(), told_description_,
                                 context_.device, context_.traversal, told_fault_, peer()}));
}

template <>
void Session::on(Lock& /*lock*/, const protocol::CameraMove& move) {
  scene::Camera camera = view_.camera();
  try {
    Warnings ignored;
    scene::patch(camera, JsonReader(*move.message), ignored);
  } catch (const Error& error) {
    throw Refused("bad_message", error.what());
  }
  view_.set_camera(camera);
  following_.reset();
}

template <>
void Session::on(Lock& /*lock*/, const protocol::SetView& view) {
  view_.set_shading(static_cast<tracer::Shading>(view.shading));
}

template <>
void Session::on(Lock& lock, const protocol::ShowMask& show) {
  if (show.layer) lock.project().document().find_layer(*show.layer);
  start_edit("show_mask", [show, who = author()](sculpt::Project& project) {
    project.show_mask(who.connection, show.layer);
    return false;
  });
  edit_is_saved_ = false;
  view_.show_layer_masks(show.layer.has_value());
}

template <>
void Session::on(Lock& lock, const protocol::StrokeBegin& begin) {
  require_order(!stroke_, "a stroke is open already; send stroke_end first");
  protocol::Brush brush = begin.brush;
  // In the other views glass is opaque.
  brush.through_glass &= view_.shading() == tracer::Shading::path;
  stroke_.emplace(brush, lock.project().document(), author());
  has_no_room_ = false;
}

template <>
void Session::on(Lock& /*lock*/, const protocol::StrokeMove& move) {
  require_order(stroke_.has_value(), "no stroke is open; send stroke_begin first");
  if (has_no_room_) return;
  for (const protocol::StrokePoint& point : move.points)
    stroke_->add_point(point.pixel, point.pressure);
  moving_ = true;
}

template <>
void Session::on(Lock& /*lock*/, const protocol::StrokeEnd& /*end*/) {
  if (!stroke_) throw Refused("bad_order", "no stroke is open; send stroke_begin first");
  const auto stroke = std::make_shared<sculpt::Stroke>(std::move(*stroke_));
  stroke_.reset();
  view_.set_cursor(std::nullopt);
  cursor_.move(std::nullopt, 0, false);
  start_edit("stroke_end", [stroke, projection = view_.projection(),
                            is_cut_short = has_no_room_](sculpt::Project& project) {
    is_cut_short ? stroke->commit(project) : stroke->finish(project, projection);
    return false;
  });
}

template <>
void Session::on(Lock& /*lock*/, const protocol::Undo& /*undo*/) {
  start_edit("undo", [who = author()](sculpt::Project& project) {
    project.undo(who);
    return false;
  });
}

template <>
void Session::on(Lock& /*lock*/, const protocol::Redo& /*redo*/) {
  start_edit("redo", [who = author()](sculpt::Project& project) {
    project.redo(who);
    return false;
  });
}

template <>
void Session::on(Lock& /*lock*/, const protocol::Edit& edit) {
  const sculpt::Snapshot continued = edit.continues ? last_edit_.lock() : nullptr;
  start_edit("an edit", [edit, who = author(), continued](sculpt::Project& project) {
    const sculpt::Snapshot before = project.snapshot();
    project.edit(sculpt::edited(*before, JsonReader(*edit.message)), who, continued);
    // One that changed nothing made no step, and what follows it must not join an older
    // one.
    return project.snapshot() != before || before == continued;
  });
}

template <>
void Session::on(Lock& /*lock*/, const protocol::Ack& ack) {
  if (!sender_.acknowledge(ack.frame)) {
    throw Refused("bad_order", fmt::format("frame {} has not been sent", ack.frame));
  }
}

template <>
void Session::on(Lock& /*lock*/, const protocol::Cursor& cursor) {
  if (!stroke_) cursor_.move(cursor.pixel, cursor.radius, false);
}

template <>
void Session::on(Lock& /*lock*/, const protocol::Follow& follow) {
  if (follow.peer && (follow.peer == peer().id || !has_peer_(*follow.peer)))
    throw sculpt::BadEdit("there is no other peer {} in this project", *follow.peer);
  following_ = follow.peer;
}

template <>
void Session::on(Lock& lock, const protocol::Pick& pick) {
  const sculpt::Project& project = lock.project();
  const scene::Projection projection = view_.projection();
  auto hit = geometry::pick(project.prepared(), projection, pick.pixel,
                            pick.cutout ? geometry::Cuts::closed : geometry::Cuts::open);
  protocol::Picked picked{.id = pick.id, .glass = hit && hit->is_glass};
  if (hit && pick.through_glass && view_.shading() == tracer::Shading::path)
    hit = geometry::follow_through_glass(project.prepared(), *hit);
  if (hit) {
    const sculpt::SculptObject& sculpted = project.document().objects[hit->object];
    const geometry::Look look =
        geometry::look_at(project.prepared().scene().objects[hit->object], hit->slot,
                          hit->material_uv, sculpted.layers.empty() ? glm::vec2(0) : hit->map_uv);
    picked.hit = {sculpted.object.name,
                  sculpted.is_sculptable(),
                  hit->position,
                  hit->normal,
                  sculpt::tilt_at(project.prepared(), *hit,
                                  pick.radius * projection.pixel_size_at(hit->distance)),
                  glm::clamp(glm::dvec3(look.color), 0.0, 1.0),
                  std::min(look.roughness, 1.0F),
                  std::min(look.metallic, 1.0F)};
  }
  reply(encode(picked));
}

void Session::dispatch(Lock& lock, const protocol::MessageBody& body) {
  std::visit([&](const auto& message) { on(lock, message); }, body);
}

}  // namespace burin::clients
