#include "server/stream/viewer.hpp"

#include <glm/glm.hpp>
#include <utility>

namespace burin::stream {
namespace {

/// An orbit stays smooth at a lower rate than a stroke needs.
constexpr double view_frames_per_budget = 2.2;
/// Convergence waits for this long a pause, so that it is not in the way of the next input.
constexpr double rest_ms = 90;
constexpr int keepsake_samples = 3;

std::size_t total_area(const std::vector<Patch>& patches) {
  std::size_t area = 0;
  for (const Patch& patch : patches) area += patch.region.area();
  return area;
}

}  // namespace

Viewer::Viewer(const scene::Camera& camera, FrameSender& sender, double frame_ms)
    : sender_(sender),
      view_{.camera = camera, .shows_masks = true},
      edit_ladder_(frame_ms),
      view_ladder_(view_frames_per_budget * frame_ms) {}

void Viewer::resize(glm::ivec2 size, tracer::Engine* engine) {
  if (size == glm::ivec2(view_.width, view_.height)) return;
  try {
    film_ = engine ? engine->create_film(size.x, size.y) : nullptr;
  } catch (const tracer::DeviceLost&) {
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

void Viewer::set_shading(tracer::Shading shading) {
  view_is_stale_ |= std::exchange(view_.shading, shading) != shading;
}

void Viewer::set_cursor(std::optional<glm::dvec2> cursor) {
  if (cursor == cursor_) return;
  is_drawing_ = true;
  if (!cursor || !cursor_) stroke_was_previewed_ = false;
  cursor_ = cursor;
  convergence_.reset();
  since_change_ = {};
}

void Viewer::note_edits(const sculpt::Marks& marks, const sculpt::Project& project,
                        const sculpt::Author& author) {
  view_.bounces = project.stage().scene().render.bounces;
  final_samples_ = project.stage().scene().render.samples;
  view_is_stale_ |= marks.is_everywhere();
  marks_.add(marks);
  // The end of a stroke on another of the person's connections gives this one something to undo.
  const glm::ivec2 steps(project.history().undo_count(author),
                         project.history().redo_count(author));
  owes_frame_ |= std::exchange(steps_, steps) != steps;
}

void Viewer::note_input(std::int64_t seq) {
  applied_seq_ = seq;
  owes_frame_ = owes_answer_ = true;
}

void Viewer::forget_device() {
  shots_.clear();
  film_.reset();
  view_is_stale_ = true;
}

Urgency Viewer::urgency() const {
  if (view_.width == 0 || !sender_.has_credit(shots_.size())) return Urgency::none;
  if (owes_frame_ || needs_shot()) {
    if (!owes_answer_ && !is_drawing_) return Urgency::watching;
    return view_is_stale_ ? Urgency::camera : Urgency::edit;
  }
  if (is_converged_ || (convergence_ && convergence_->is_done())) return Urgency::none;
  return since_change_.milliseconds() < rest_ms ? Urgency::soon : Urgency::convergence;
}

protocol::FrameHeader Viewer::next_header() {
  owes_frame_ = owes_answer_ = false;
  return {.seq = applied_seq_,
          .view_width = view_.width,
          .view_height = view_.height,
          .samples = std::max(shown_samples_, 1),
          .is_preview = shown_samples_ == 0,
          .final = is_converged_ && !cursor_,
          .undo = steps_.x,
          .redo = steps_.y,
          .host_ms = std::exchange(input_ms_, 0)};
}

void Viewer::send(protocol::FrameHeader header, const Rect& region, scene::ColorImage picture,
                  Finish finish) {
  header.region = region;
  shown_seq_ = header.seq;
  sender_.send(header, std::move(picture), finish);
}

void Viewer::plan_edits(Shot& shot) {
  const auto patches = [&](Extent extent) {
    return plan_patches(marks_, projection(), bounds(), extent);
  };
  const auto pixels = [&](Extent extent) { return total_area(patches(extent)); };
  shot.rung = edit_ladder_.choose_for_edit(
      {pixels(Extent::window), pixels(Extent::shadows), pixels(Extent::dabs)}, path_cost_,
      stroke_was_previewed_, input_ms_);
  stroke_was_previewed_ = cursor_ && shot.rung.is_preview();
  for (Patch& patch : patches(shot.rung.extent)) shot.parts.push_back({.patch = std::move(patch)});
}

void Viewer::start_part(tracer::Tracer& tracer, Shot& shot, Shot::Part& part) {
  const Rung& rung = shot.rung;
  const Rect& region = part.patch.region;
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

  part.sketch = {
      .samples = rung.samples, .origin = origin - glm::vec2(first), .scale = glm::vec2(scale)};
  part.print = tracer.start_print(
      *film_, view,
      {.region = traced, .samples = std::max(rung.samples, 1), .denoise = !view.preview});
  shot.traced_pixels += traced.area();
}

bool Viewer::start_shot(tracer::Tracer& tracer) {
  const Stopwatch stopwatch;
  if (!film_) film_ = tracer.create_film(view_.width, view_.height);
  Shot shot{.is_whole = view_is_stale_};
  if (shot.is_whole) {
    shot.rung = view_ladder_.choose_for_view(bounds().area(), path_cost_);
    shot.parts.push_back({.patch = {.region = bounds()}});
  } else {
    plan_edits(shot);
  }
  if (!shot.parts.empty()) shown_samples_ = shot.rung.samples;
  const double traced_before = tracer.engine().tracing_ms();
  for (Shot::Part& part : shot.parts) start_part(tracer, shot, part);

  view_is_stale_ = is_drawing_ = false;
  marks_ = {};
  convergence_.reset();
  is_converged_ = false;
  converging_ms_ = tracing_ms_ = 0;
  since_change_ = {};
  // Edits out of sight leave an input to be answered by a frame that shows no change.
  if (shot.parts.empty()) return false;
  // A device may have done its tracing in this thread.
  input_ms_ +=
      std::max(stopwatch.milliseconds() - (tracer.engine().tracing_ms() - traced_before), 0.0);
  shot.header = next_header();
  shots_.push_back(std::move(shot));
  return true;
}

void Viewer::note_shot_time(double tracing_ms, double uploading_ms) {
  Shot& shot = shots_.back();
  shot.header.device_ms = tracing_ms;
  all_tracing_ms_ += tracing_ms;
  shot.header.host_ms += uploading_ms;
  (shot.is_whole ? view_ladder_ : edit_ladder_)
      .record(shot.rung, shot.traced_pixels, path_cost_, tracing_ms);
}

void Viewer::finish_shot(tracer::Tracer& tracer) {
  Shot shot = std::move(shots_.front());
  shots_.pop_front();
  const Rect view{0, 0, shot.header.view_width, shot.header.view_height};
  for (Shot::Part& part : shot.parts) {
    const Stopwatch stopwatch;
    part.sketch.picture = tracer.collect(*part.print);
    const Rect region = on_block_grid(part.patch.region, view);
    if (!shot.is_whole) canvas_.patch(part.patch, part.sketch);
    scene::ColorImage picture = shot.is_whole ? part.sketch.picture : canvas_.copy(region);
    if (shot.is_whole) canvas_.replace(view, std::move(part.sketch));

    protocol::FrameHeader header = shot.header;
    header.host_ms += stopwatch.milliseconds();
    // An input is shown once all of its regions are.
    if (&part != &shot.parts.back()) header.seq = shown_seq_;
    send(header, region, std::move(picture), Finish::in_motion);
    shot.header.device_ms = shot.header.host_ms = 0;
  }
  since_change_ = {};
}

Rect Viewer::cursor_pixel() const {
  const glm::ivec2 pixel = glm::clamp(glm::ivec2(cursor_.value_or(glm::dvec2(0))), glm::ivec2(0),
                                      glm::ivec2(view_.width, view_.height) - 1);
  return {pixel.x, pixel.y, 1, 1};
}

void Viewer::work(tracer::Tracer& tracer, double slice_ms) {
  if (!owes_frame_) {
    converge(tracer, slice_ms);
    return;
  }
  const Rect region =
      is_converged_ && !cursor_ ? bounds() : on_block_grid(cursor_pixel(), bounds());
  send(next_header(), region, canvas_.copy(region), Finish::at_rest);
}

void Viewer::converge(tracer::Tracer& tracer, double slice_ms) {
  // While the pen is down, only the window around it converges.
  if (!convergence_)
    convergence_.emplace(view_, cursor_ ? window_around(cursor_pixel(), bounds()) : bounds(),
                         final_samples_, !cursor_);
  const Stopwatch stopwatch;
  const double traced_before = tracer.engine().tracing_ms();
  const std::optional<Convergence::Picture> picture =
      convergence_->advance(tracer, *film_, slice_ms);
  const double traced_ms = tracer.engine().tracing_ms() - traced_before;
  tracing_ms_ += traced_ms;
  all_tracing_ms_ += traced_ms;
  path_cost_ = convergence_->path_cost().value_or(path_cost_);
  edit_ladder_.guess_from(convergence_->path_ms(), path_cost_);
  const Rect region = convergence_->region();
  if (picture && picture->samples > 0)
    canvas_.refine(region, picture->pixels, picture->samples, convergence_->is_done());
  const bool has_changed =
      picture && (picture->samples > 0 || canvas_.take_preview(picture->pixels));
  converging_ms_ += stopwatch.milliseconds();
  if (!has_changed) return;

  shown_samples_ = picture->samples;
  is_converged_ = convergence_->is_done() && !cursor_;
  if (!cursor_ && view_.shading == tracer::Shading::path &&
      picture->samples >= std::min(keepsake_samples, final_samples_))
    keepsake_ = picture->pixels;
  protocol::FrameHeader header = next_header();
  header.device_ms = std::exchange(tracing_ms_, 0);
  header.host_ms += std::max(std::exchange(converging_ms_, 0) - header.device_ms, 0.0);
  send(header, region, canvas_.copy(region), Finish::at_rest);
}

}  // namespace burin::stream
