#pragma once

#include "server/sculpt/project.hpp"
#include "server/stream/canvas.hpp"
#include "server/stream/convergence.hpp"
#include "server/stream/frame_sender.hpp"
#include "server/stream/ladder.hpp"

namespace burin::stream {

/// In the order in which the scheduler serves them.
enum class Urgency { edit, camera, convergence, soon, none };

/// One client's picture: what is stale in it, and the frames that mend that.
class Viewer {
 public:
  /// `frame_ms` is the time that a stroke's frame may take; 0 keeps full quality.
  Viewer(const sculpt::Project& project, FrameSender& sender, double frame_ms);

  const scene::Camera& camera() const { return view_.camera; }
  scene::Projection projection() const { return {view_.camera, view_.width, view_.height}; }

  /// Throws an Error, and stays as it was, if the device has no room for this size.
  void resize(glm::ivec2 size, tracer::Tracer* tracer);
  void set_camera(const scene::Camera& camera);
  /// Where this viewer's own stroke is; nothing between strokes.
  void set_cursor(std::optional<glm::dvec2> cursor);
  void note_edits(const sculpt::Marks& marks);
  /// An input has been applied, and a frame must say so.
  void note_input(std::int64_t seq);
  void note_host_time(double milliseconds) { input_ms_ += milliseconds; }
  /// Lets go of all that belongs to a lost device.
  void forget_device();

  Urgency urgency() const;
  /// Does the most urgent piece of work. Convergence takes about `slice_ms` at a time.
  void work(tracer::Tracer& tracer, double slice_ms);

 private:
  struct Outgoing {
    Rect region;
    scene::ColorImage picture;
    Finish finish;
  };

  Rect bounds() const { return {0, 0, view_.width, view_.height}; }
  void restart_convergence();
  Sketch sketch(tracer::Tracer& tracer, const Rect& region, const Rung& rung, Ladder& ladder);
  void show_view(tracer::Tracer& tracer);
  void show_edits(tracer::Tracer& tracer);
  void show_no_change();
  void converge(tracer::Tracer& tracer, double slice_ms);
  Rect cursor_pixel() const;
  void queue(const Rect& region, Finish finish) {
    outgoing_.push_back({region, canvas_.copy(region), finish});
  }
  void send_queued();

  const sculpt::Project& project_;
  FrameSender& sender_;
  tracer::View view_;
  std::shared_ptr<tracer::Film> film_;
  Canvas canvas_;
  Ladder edit_ladder_;
  Ladder view_ladder_;
  double path_cost_ = 5;
  bool stroke_was_previewed_ = false;

  std::optional<glm::dvec2> cursor_;
  bool view_is_stale_ = true;
  sculpt::Marks marks_;
  std::optional<Convergence> convergence_;
  bool is_converged_ = false;
  Stopwatch since_change_;

  std::int64_t applied_seq_ = 0;
  std::int64_t shown_seq_ = 0;
  int known_steps_ = 0;
  bool owes_frame_ = false;
  int shown_samples_ = 1;
  std::vector<Outgoing> outgoing_;
  double device_ms_ = 0;
  double host_ms_ = 0;
  double input_ms_ = 0;
};

}  // namespace burin::stream
