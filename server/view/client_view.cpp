#include "server/view/client_view.hpp"

#include <glm/glm.hpp>
#include <utility>

#include "server/view/focus.hpp"

namespace burin::view {
namespace {

/// An orbit stays smooth at a lower rate than a stroke needs.
constexpr double view_frames_per_budget = 2.2;
/// Convergence waits for this long a pause, so that it is not in the way of the next input.
constexpr double rest_ms = 90;
/// An undo is one frame and not one of many, so it may take longer before it gives up its paths.
constexpr std::size_t budgets_for_undo = 4;
constexpr int thumbnail_samples = 3;
/// A sparse frame of a narrower view could have too few samples to span it.
constexpr int least_reprojected_side = 64;
/// Outside the focus, samples lie this many times as far apart.
constexpr double shrink_outside_focus = 2;
/// With sparser samples than these in the focus, its edge would show.
constexpr double most_focused_shrink = 4.5;

/// A preview this small checks the speed. If it is quicker than this, its time is mostly overhead.
constexpr int speed_check_side = 24;
constexpr double telling_check_ms = 2;

SparseView collect_sparse(tracer::Tracer& tracer, const std::vector<FramePart>& parts) {
  SparseView view{parts.front().collect_sparse(tracer)};
  if (parts.size() > 1) view.focus = parts.back().collect_sparse(tracer);
  return view;
}

std::size_t total_area(const std::vector<DirtyRegion>& regions) {
  std::size_t area = 0;
  for (const DirtyRegion& dirty : regions) area += dirty.region.area();
  return area;
}

}  // namespace

ClientView::ClientView(const scene::Camera& camera, FrameSender& sender, double frame_ms)
    : sender_(sender),
      settings_{.camera = camera, .shows_masks = true},
      edit_ladder_(frame_ms),
      view_ladder_(view_frames_per_budget * frame_ms) {}

void ClientView::resize(glm::ivec2 size, tracer::Engine* engine) {
  if (size == glm::ivec2(settings_.width, settings_.height)) return;
  try {
    film_ = engine ? engine->create_film(size.x, size.y) : nullptr;
  } catch (const tracer::DeviceLost&) {
    film_.reset();  // The next slice of work meets the loss too, and the scheduler mends it.
  }
  settings_.width = size.x;
  settings_.height = size.y;
  focus_ = {};
  has_picture_ = false;
  start_anew();
}

void ClientView::start_anew() {
  view_is_stale_ = true;
  traced_camera_.reset();
}

void ClientView::set_camera(const scene::Camera& camera) {
  if (camera == settings_.camera) return;
  settings_.camera = camera;
  view_is_stale_ = true;
}

void ClientView::set_shading(tracer::Shading shading) {
  if (std::exchange(settings_.shading, shading) != shading) start_anew();
}

void ClientView::show_layer_masks(bool shows) {
  if (std::exchange(settings_.shows_layer_masks, shows) != shows) start_anew();
}

void ClientView::set_cursor(std::optional<glm::dvec2> cursor) {
  if (cursor == cursor_) return;
  is_drawing_ = true;
  if (!cursor || !cursor_) stroke_was_previewed_ = false;
  cursor_ = cursor;
  convergence_.reset();
  since_change_ = {};
}

void ClientView::note_edits(const sculpt::DirtySpheres& dirty, const sculpt::Project& project,
                            const sculpt::Author& author) {
  settings_.bounces = project.prepared().scene().render.bounces;
  final_samples_ = project.prepared().scene().render.samples;
  shows_draft_ = project.is_draft();
  if (dirty.is_everywhere()) start_anew();
  dirty_.add(dirty);
  thumbnail_is_stale_ |= !dirty.empty();
  // The end of a stroke on another of the person's connections gives this one something to undo.
  const glm::ivec2 steps(project.history().undo_count(author),
                         project.history().redo_count(author));
  owes_frame_ |= std::exchange(steps_, steps) != steps;
}

void ClientView::note_input(std::int64_t seq) {
  applied_seq_ = seq;
  owes_frame_ = owes_answer_ = true;
}

void ClientView::forget_device() {
  pending_.clear();
  film_.reset();
  start_anew();
}

Urgency ClientView::urgency() const {
  if (settings_.width == 0 || !sender_.has_credit(pending_.size())) return Urgency::none;
  if (owes_frame_ || needs_tracing()) {
    if (!owes_answer_ && !is_drawing_) return Urgency::watching;
    return view_is_stale_ ? Urgency::camera : Urgency::edit;
  }
  if (blend_ && blend_->is_done()) return Urgency::convergence;
  if (is_converged_ || (convergence_ && convergence_->is_done()))
    return blend_ ? Urgency::soon : Urgency::none;
  return shows_draft_ || since_change_.milliseconds() < rest_ms ? Urgency::soon
                                                                : Urgency::convergence;
}

protocol::FrameHeader ClientView::next_header() {
  owes_frame_ = owes_answer_ = false;
  return {.seq = applied_seq_,
          .view_width = settings_.width,
          .view_height = settings_.height,
          .samples = std::max(shown_samples_, 1),
          .is_preview = shown_samples_ == 0,
          .final = is_converged_ && !cursor_,
          .undo = steps_.x,
          .redo = steps_.y,
          .host_ms = std::exchange(input_ms_, 0)};
}

void ClientView::send(protocol::FrameHeader header, const Rect& region, scene::ColorImage picture,
                      FrameKind kind) {
  header.region = region;
  shown_seq_ = header.seq;
  if (picture.bounds() == bounds()) focus_ = find_focus(picture);
  sender_.send(header, std::move(picture), kind);
}

void ClientView::plan_edits(PendingFrame& frame) {
  const auto regions = [&](Extent extent) {
    return plan_dirty_regions(dirty_, projection(), bounds(), extent);
  };
  const std::size_t budgets = owes_answer_ && !cursor_ ? budgets_for_undo : 1;
  const auto pixels = [&](Extent extent) {
    return total_area(regions(extent)) / (extent == Extent::dabs ? budgets : 1);
  };
  frame.rung = edit_ladder_.choose_for_edit(
      {pixels(Extent::window), pixels(Extent::shadows), pixels(Extent::dabs)}, path_cost_,
      stroke_was_previewed_, input_ms_);
  stroke_was_previewed_ = cursor_ && frame.rung.is_preview();
  frame.regions = regions(frame.rung.extent);
}

bool ClientView::can_reproject() const {
  const scene::Camera& camera = settings_.camera;
  // A change of the lens alone blurs or sharpens pixels that stay where they are.
  return traced_camera_ && traced_camera_->is_orthographic == camera.is_orthographic &&
         traced_camera_->aperture == camera.aperture &&
         (traced_camera_->position != camera.position || traced_camera_->focus == camera.focus);
}

std::vector<FramePart> ClientView::start_sparse(tracer::Tracer& tracer, const tracer::View& view,
                                                Rung rung) {
  Rung whole = rung;
  if (!focus_.empty()) whole.shrink *= shrink_outside_focus;
  std::vector<FramePart> parts;
  parts.emplace_back(tracer, *film_, view, whole, bounds(), ++sparse_frames_);
  if (!focus_.empty()) parts.emplace_back(tracer, *film_, view, rung, focus_, sparse_frames_);
  return parts;
}

std::optional<Rung> ClientView::choose_sparse() {
  const auto pixels_outside = static_cast<std::size_t>(
      static_cast<double>(bounds().area()) / (shrink_outside_focus * shrink_outside_focus));
  const std::optional<Rung> focused =
      view_ladder_.choose_sparse(focus_.area() + pixels_outside, path_cost_, reprojecting_ms_);
  if (!focus_.empty() && focused && focused->shrink <= most_focused_shrink) return focused;
  focus_ = {};
  return view_ladder_.choose_sparse(bounds().area(), path_cost_, reprojecting_ms_);
}

void ClientView::start_whole_frame(tracer::Tracer& tracer, PendingFrame& frame) {
  frame.rung = view_ladder_.choose_for_view(bounds().area(), path_cost_);
  // A view's first frame is a preview, as the device's speed is not known yet. A draft is coarse
  // anyway, and has taken the host most of the frame's time.
  if (frame.rung.is_preview() && shows_draft_ && !traced_camera_) {
    frame.rung = view_ladder_.choose_quick(bounds().area());
  } else if (frame.rung.is_preview() && has_picture_ &&
             std::min(settings_.width, settings_.height) >= least_reprojected_side) {
    frame.rung = choose_sparse().value_or(frame.rung);
  }
  frame.keeps_history = frame.rung.reprojects && can_reproject();
  if (frame.keeps_history && traced_camera_) {
    tracer::View last = settings_;
    last.camera = *traced_camera_;
    frame.regions = plan_dirty_regions(dirty_, {last.camera, last.width, last.height}, bounds(),
                                       Extent::shadows);
    if (!is_moving_)
      frame.start_of_move =
          start_sparse(tracer, last, {.shrink = frame.rung.shrink, .reprojects = true});
  }
  if (frame.rung.reprojects) {
    frame.parts = start_sparse(tracer, settings_, frame.rung);
  } else {
    frame.parts.emplace_back(tracer, *film_, settings_, frame.rung, bounds());
  }
  traced_camera_ = settings_.camera;
  has_picture_ = true;
}

void ClientView::check_speed(tracer::Tracer& tracer) {
  tracer::View view = settings_;
  view.width = std::min(view.width, speed_check_side);
  view.height = std::min(view.height, speed_check_side);
  view.preview = true;
  const double milliseconds =
      tracer.trace(*film_, view, {0, 0, view.width, view.height}, 0, 1).device_ms;
  if (milliseconds < telling_check_ms) return;
  for (Ladder* ladder : {&edit_ladder_, &view_ladder_})
    ladder->expect_at_least(milliseconds / (view.width * view.height));
}

bool ClientView::start_frame(tracer::Tracer& tracer) {
  const Stopwatch stopwatch;
  if (!film_) film_ = tracer.create_film(settings_.width, settings_.height);
  if (std::exchange(doubts_speed_, false)) check_speed(tracer);
  PendingFrame frame{.is_whole = view_is_stale_};
  const double traced_before = tracer.engine().tracing_ms();
  if (frame.is_whole) {
    start_whole_frame(tracer, frame);
  } else {
    plan_edits(frame);
    for (const DirtyRegion& dirty : frame.regions)
      frame.parts.emplace_back(tracer, *film_, settings_, frame.rung, dirty.region);
  }
  if (!frame.parts.empty()) shown_samples_ = frame.rung.samples;
  is_moving_ = frame.rung.reprojects;

  view_is_stale_ = is_drawing_ = false;
  dirty_ = {};
  convergence_.reset();
  is_converged_ = false;
  converging_ms_ = tracing_ms_ = 0;
  since_change_ = {};
  // Edits out of sight leave an input to be answered by a frame that shows no change.
  if (frame.parts.empty()) return false;
  // A device may have done its tracing in this thread.
  input_ms_ +=
      std::max(stopwatch.milliseconds() - (tracer.engine().tracing_ms() - traced_before), 0.0);
  frame.header = next_header();
  pending_.push_back(std::move(frame));
  return true;
}

void ClientView::note_trace_time(double tracing_ms, double uploading_ms) {
  PendingFrame& frame = pending_.back();
  frame.header.device_ms = tracing_ms;
  all_tracing_ms_ += tracing_ms;
  frame.header.host_ms += uploading_ms;
  std::size_t pixels = 0;
  for (const FramePart& part : frame.parts) pixels += part.traced_pixels();
  if (!frame.start_of_move.empty())
    pixels += static_cast<std::size_t>(static_cast<double>(pixels) / path_cost_);
  (frame.is_whole ? view_ladder_ : edit_ladder_).record(frame.rung, pixels, path_cost_, tracing_ms);
  if (frame.is_whole) edit_ladder_.guess_from(view_ladder_.path_ms(path_cost_), path_cost_);
}

scene::ColorImage ClientView::finish_whole_frame(tracer::Tracer& tracer,
                                                 const PendingFrame& frame) {
  const Rect view{0, 0, frame.header.view_width, frame.header.view_height};
  if (!frame.start_of_move.empty()) last_sparse_ = collect_sparse(tracer, frame.start_of_move);
  if (!frame.rung.reprojects) {
    const PartialImage partial = frame.parts[0].collect(tracer);
    compositor_.replace(view, partial);
    return partial.picture;
  }
  SparseView fresh = collect_sparse(tracer, frame.parts);
  const Stopwatch stopwatch;
  if (frame.keeps_history && last_sparse_) {
    compositor_.move(*last_sparse_, fresh, frame.regions);
  } else {
    compositor_.replace(view, fresh);
  }
  last_sparse_ = std::move(fresh);
  scene::ColorImage picture = compositor_.copy(view);
  reprojecting_ms_ += (stopwatch.milliseconds() - reprojecting_ms_) / 2;
  return picture;
}

void ClientView::finish_frame(tracer::Tracer& tracer) {
  finish_blend();
  PendingFrame frame = std::move(pending_.front());
  pending_.pop_front();
  const Rect view{0, 0, frame.header.view_width, frame.header.view_height};
  const std::size_t count = frame.is_whole ? 1 : frame.parts.size();
  for (std::size_t i = 0; i < count; ++i) {
    const Stopwatch stopwatch;
    const Rect region = frame.is_whole ? view : on_block_grid(frame.regions[i].region, view);
    if (!frame.is_whole) compositor_.blend_edit(frame.regions[i], frame.parts[i].collect(tracer));
    scene::ColorImage picture =
        frame.is_whole ? finish_whole_frame(tracer, frame) : compositor_.copy(region);

    protocol::FrameHeader header = frame.header;
    header.host_ms += stopwatch.milliseconds();
    // An input is shown once all of its regions are.
    if (i + 1 < count) header.seq = shown_seq_;
    send(header, region, std::move(picture),
         frame.rung.reprojects ? FrameKind::reprojected : FrameKind::in_motion);
    frame.header.device_ms = frame.header.host_ms = 0;
  }
  since_change_ = {};
}

std::optional<scene::ColorImage> ClientView::last_thumbnail() {
  finish_blend();
  if (!thumbnail_is_stale_ || compositor_.view().empty() ||
      settings_.shading != tracer::Shading::path || settings_.shows_layer_masks)
    return take_thumbnail();
  scene::ColorImage picture = compositor_.copy(compositor_.view());
  for (glm::u8vec4& pixel : picture.pixels) pixel.a = 255;
  return picture;
}

Rect ClientView::cursor_pixel() const {
  const glm::ivec2 pixel = glm::clamp(glm::ivec2(cursor_.value_or(glm::dvec2(0))), glm::ivec2(0),
                                      glm::ivec2(settings_.width, settings_.height) - 1);
  return {pixel.x, pixel.y, 1, 1};
}

void ClientView::work(tracer::Tracer& tracer, double slice_ms) {
  if (!owes_frame_ && blend_ && blend_->is_done()) return finish_blend();
  if (!owes_frame_) return converge(tracer, slice_ms);
  finish_blend();
  const Rect region =
      is_converged_ && !cursor_ ? bounds() : on_block_grid(cursor_pixel(), bounds());
  send(next_header(), region, compositor_.copy(region), FrameKind::at_rest);
}

void ClientView::converge(tracer::Tracer& tracer, double slice_ms) {
  // While the pen is down, only the window around it converges.
  if (!convergence_)
    convergence_.emplace(settings_, cursor_ ? window_around(cursor_pixel(), bounds()) : bounds(),
                         final_samples_, !cursor_, edit_ladder_.path_ms(1));
  const Stopwatch stopwatch;
  const double traced_before = tracer.engine().tracing_ms();
  std::optional<Convergence::Picture> picture = convergence_->advance(tracer, *film_, slice_ms);
  const double traced_ms = tracer.engine().tracing_ms() - traced_before;
  tracing_ms_ += traced_ms;
  all_tracing_ms_ += traced_ms;
  path_cost_ = convergence_->path_cost().value_or(path_cost_);
  edit_ladder_.guess_from(convergence_->path_ms(), path_cost_);
  converging_ms_ += stopwatch.milliseconds();
  if (picture) start_blend(std::move(*picture), convergence_->region(), convergence_->is_done());
}

void ClientView::start_blend(Convergence::Picture picture, const Rect& region, bool is_final) {
  finish_blend();
  Blend blend;
  if (picture.samples > 0 || compositor_.follows_preview()) {
    shown_samples_ = picture.samples;
    is_converged_ = is_final && !cursor_;
    if (!cursor_ && settings_.shading == tracer::Shading::path && !settings_.shows_layer_masks &&
        picture.samples >= std::min(thumbnail_samples, final_samples_)) {
      thumbnail_ = picture.pixels;
      thumbnail_is_stale_ = false;
    }
    blend = {next_header(), region};
    blend.header.device_ms = std::exchange(tracing_ms_, 0);
    blend.header.host_ms +=
        std::max(std::exchange(converging_ms_, 0) - blend.header.device_ms, 0.0);
  }
  const bool is_small = region.area() <= std::size_t{window_side} * window_side;
  blend.result = std::async(
      is_small ? std::launch::deferred : std::launch::async,
      [this, picture = std::move(picture), region, is_final, is_sent = !blend.region.empty()] {
        const Stopwatch stopwatch;
        if (picture.samples > 0) {
          compositor_.refine(region, picture.pixels, picture.samples, is_final);
        } else {
          compositor_.take_preview(picture.pixels);
        }
        return Blend::Result{is_sent ? compositor_.copy(region) : scene::ColorImage(),
                             stopwatch.milliseconds()};
      });
  blend_ = std::move(blend);
  if (is_small) finish_blend();
}

void ClientView::finish_blend() {
  if (!blend_) return;
  Blend blend = std::move(*blend_);
  blend_.reset();
  Blend::Result result = blend.result.get();
  if (blend.region.empty()) return;
  blend.header.host_ms += result.milliseconds;
  send(blend.header, blend.region, std::move(result.picture), FrameKind::at_rest);
}

}  // namespace burin::view
