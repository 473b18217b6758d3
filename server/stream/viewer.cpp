#include "server/stream/viewer.hpp"

#include <glm/glm.hpp>
#include <utility>

namespace burin::stream {
namespace {

/// An orbit stays smooth at a lower rate than a stroke needs.
constexpr double view_frames_per_budget = 2.2;
/// Convergence waits for this long a pause, so that it is not in the way of the next input.
constexpr double rest_ms = 90;

std::size_t total_area(const std::vector<Patch>& patches) {
  std::size_t area = 0;
  for (const Patch& patch : patches) area += patch.region.area();
  return area;
}

}  // namespace

Viewer::Viewer(const sculpt::Project& project, FrameSender& sender, double frame_ms)
    : project_(project),
      sender_(sender),
      view_{.camera = project.stage().scene().camera,
            .bounces = project.stage().scene().render.bounces},
      edit_ladder_(frame_ms),
      view_ladder_(view_frames_per_budget * frame_ms) {}

void Viewer::resize(glm::ivec2 size, tracer::Tracer* tracer) {
  if (size == glm::ivec2(view_.width, view_.height)) return;
  try {
    film_ = tracer ? tracer->create_film(size.x, size.y) : nullptr;
  } catch (const gpu::DeviceLost&) {
    film_.reset();  // The next slice of work meets the loss too, and the scheduler mends it.
  }
  view_.width = size.x;
  view_.height = size.y;
  view_is_stale_ = true;
}

void Viewer::set_camera(const scene::Camera& camera) {
  if (camera == view_.camera) return;
  view_.camera = camera;
  view_is_stale_ = true;
}

void Viewer::set_cursor(std::optional<glm::dvec2> cursor) {
  if (cursor == cursor_) return;
  if (!cursor || !cursor_) stroke_was_previewed_ = false;
  cursor_ = cursor;
  convergence_.reset();
  since_change_ = {};
}

void Viewer::note_edits(const sculpt::Marks& marks) {
  marks_.add(marks);
  // The end of another's stroke changes no pixel, but it gives this viewer something to undo.
  const int steps = project_.history().undo_count();
  if (std::exchange(known_steps_, steps) != steps) owes_frame_ = true;
}

void Viewer::note_input(std::int64_t seq) {
  applied_seq_ = seq;
  owes_frame_ = true;
}

void Viewer::forget_device() {
  film_.reset();
  outgoing_.clear();
  view_is_stale_ = true;
}

Urgency Viewer::urgency() const {
  if (view_.width == 0 || !sender_.has_credit()) return Urgency::none;
  if (view_is_stale_) return Urgency::camera;
  if (owes_frame_ || !marks_.empty()) return Urgency::edit;
  if (is_converged_ || (convergence_ && convergence_->is_done())) return Urgency::none;
  return since_change_.milliseconds() < rest_ms ? Urgency::soon : Urgency::convergence;
}

void Viewer::work(tracer::Tracer& tracer, double slice_ms) {
  const Stopwatch stopwatch;
  const double busy_before = tracer.busy_ms();
  if (!film_) film_ = tracer.create_film(view_.width, view_.height);
  const bool converges = !view_is_stale_ && marks_.empty() && !owes_frame_;
  if (!converges) device_ms_ = host_ms_ = 0;  // That of a convergence that was cut short.
  if (view_is_stale_) {
    show_view(tracer);
  } else if (!marks_.empty()) {
    show_edits(tracer);
  } else if (converges) {
    converge(tracer, slice_ms);
  }
  if (owes_frame_ && outgoing_.empty()) show_no_change();
  device_ms_ += tracer.busy_ms() - busy_before;
  host_ms_ += std::max(stopwatch.milliseconds() - (tracer.busy_ms() - busy_before), 0.0);
  send_queued();
}

void Viewer::restart_convergence() {
  marks_ = {};
  convergence_.reset();
  is_converged_ = false;
  since_change_ = {};
}

Sketch Viewer::sketch(tracer::Tracer& tracer, const Rect& region, const Rung& rung,
                      Ladder& ladder) {
  tracer::View view = view_;
  view.preview = rung.is_preview();
  view.height = std::max(static_cast<int>(std::lround(view_.height / rung.shrink)), 1);
  const float scale = static_cast<float>(view.height) / static_cast<float>(view_.height);
  view.width = std::max(static_cast<int>(std::lround(scale * static_cast<float>(view_.width))), 1);

  // The two views share their centre. The filter that enlarges the sketch reads half a pixel more.
  const glm::vec2 origin =
      0.5F * (glm::vec2(view.width, view.height) - scale * glm::vec2(view_.width, view_.height));
  const float margin = scale < 1 ? 0.5F : 0;
  const glm::ivec2 low = glm::floor(origin + scale * glm::vec2(region.x, region.y) - margin);
  const glm::ivec2 high =
      glm::ceil(origin + scale * glm::vec2(region.right(), region.bottom()) + margin);
  const glm::ivec2 last(view.width - 1, view.height - 1);
  const glm::ivec2 first = glm::clamp(low, glm::ivec2(0), last);
  const glm::ivec2 end = glm::clamp(high, first + 1, last + 1);
  const Rect traced = Rect::between(first.x, first.y, end.x, end.y);

  const Stopwatch stopwatch;
  shown_samples_ = std::max(rung.samples, 1);
  tracer.trace(*film_, view, traced, 0, shown_samples_);
  Sketch result{
      .picture = tracer.develop(
          *film_, view, {.region = traced, .samples = shown_samples_, .denoise = !view.preview}),
      .samples = rung.samples,
      .origin = origin - glm::vec2(first),
      .scale = glm::vec2(scale)};
  ladder.record(rung, traced.area(), path_cost_, stopwatch.milliseconds());
  return result;
}

void Viewer::show_view(tracer::Tracer& tracer) {
  Sketch whole = sketch(tracer, bounds(), view_ladder_.choose(bounds().area(), path_cost_, true),
                        view_ladder_);
  outgoing_.push_back({bounds(), whole.picture, Finish::in_motion});
  canvas_.replace(bounds(), std::move(whole));
  view_is_stale_ = false;
  restart_convergence();
}

void Viewer::show_edits(tracer::Tracer& tracer) {
  // Whole windows show the dabs' shadows too. A device too slow for them redraws the dabs alone.
  const std::vector<Patch> dabs = plan_patches(marks_, projection(), bounds());
  std::vector<Patch> patches = dabs;
  for (Patch& patch : patches) patch = {patch.discs, window_around(patch.region, bounds()), true};
  // Within a stroke the ladder does not climb back to paths, or the region would flicker.
  Rung rung =
      edit_ladder_.choose(total_area(patches), path_cost_, !stroke_was_previewed_, input_ms_);
  if (rung.shrink > 1) {
    patches = dabs;
    rung = edit_ladder_.choose(total_area(patches), path_cost_, false, input_ms_);
  }
  stroke_was_previewed_ = cursor_ && rung.is_preview();

  for (const Patch& patch : patches) {
    canvas_.patch(patch, sketch(tracer, patch.region, rung, edit_ladder_));
    queue(on_block_grid(patch.region, bounds()), Finish::in_motion);
  }
  restart_convergence();
}

Rect Viewer::cursor_pixel() const {
  const glm::ivec2 pixel = glm::clamp(glm::ivec2(cursor_.value_or(glm::dvec2(0))), glm::ivec2(0),
                                      glm::ivec2(view_.width, view_.height) - 1);
  return {pixel.x, pixel.y, 1, 1};
}

void Viewer::show_no_change() {
  queue(is_converged_ && !cursor_ ? bounds() : on_block_grid(cursor_pixel(), bounds()),
        Finish::at_rest);
}

void Viewer::converge(tracer::Tracer& tracer, double slice_ms) {
  // While the pen is down, only the window around it converges.
  if (!convergence_) {
    convergence_.emplace(view_, cursor_ ? window_around(cursor_pixel(), bounds()) : bounds(),
                         project_.stage().scene().render.samples, !cursor_);
  }
  const std::optional<Convergence::Picture> picture =
      convergence_->advance(tracer, *film_, slice_ms);
  path_cost_ = convergence_->path_cost().value_or(path_cost_);
  if (!picture) return;
  if (picture->samples == 0) {
    if (!canvas_.take_preview(picture->pixels)) return;
  } else {
    canvas_.refine(convergence_->region(), picture->pixels, picture->samples,
                   convergence_->is_done());
  }
  shown_samples_ = std::max(picture->samples, 1);
  is_converged_ = convergence_->is_done() && !cursor_;
  queue(convergence_->region(), Finish::at_rest);
}

void Viewer::send_queued() {
  for (Outgoing& frame : outgoing_) {
    // An input is shown once all of its regions are.
    if (&frame == &outgoing_.back()) shown_seq_ = applied_seq_;
    sender_.send({.seq = shown_seq_,
                  .region = frame.region,
                  .view_width = view_.width,
                  .view_height = view_.height,
                  .samples = shown_samples_,
                  .final = is_converged_ && !cursor_,
                  .undo = project_.history().undo_count(),
                  .redo = project_.history().redo_count(),
                  .device_ms = std::exchange(device_ms_, 0),
                  .host_ms = std::exchange(host_ms_, 0) + std::exchange(input_ms_, 0)},
                 std::move(frame.picture), frame.finish);
    owes_frame_ = false;
  }
  outgoing_.clear();
}

}  // namespace burin::stream
