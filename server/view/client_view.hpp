#pragma once

#include <future>

#include "server/sculpt/project.hpp"
#include "server/view/compositor.hpp"
#include "server/view/convergence.hpp"
#include "server/view/frame_part.hpp"
#include "server/view/frame_sender.hpp"

namespace burin::view {

/// In the order in which the scheduler serves them.
enum class Urgency {
  edit,  ///< The client's own.
  camera,
  watching,  ///< What others have changed.
  convergence,
  soon,
  none
};

/// One client's picture: what is stale in it, and the frames that bring it up to date.
///
/// A frame for an edit or a camera move is started on the device and finished later,
/// so that its read-back, blending and encoding can overlap the tracing of the next.
class ClientView {
 public:
  /// `frame_ms` is the time that a stroke's frame may take; 0 keeps full quality.
  ClientView(const scene::Camera& camera, FrameSender& sender, double frame_ms);

  const scene::Camera& camera() const { return settings_.camera; }
  glm::ivec2 size() const { return {settings_.width, settings_.height}; }
  double device_ms() const { return all_tracing_ms_; }
  tracer::Shading shading() const { return settings_.shading; }
  scene::Projection projection() const {
    return {settings_.camera, settings_.width, settings_.height};
  }

  /// Throws an Error, and stays as it was, if the device has no room for this size.
  void resize(glm::ivec2 size, tracer::Engine* engine);
  void set_camera(const scene::Camera& camera);
  void set_shading(tracer::Shading shading);
  void show_layer_masks(bool shows);
  /// Where this client's own stroke is; nothing between strokes.
  void set_cursor(std::optional<glm::dvec2> cursor);
  /// What has changed since the last call, and the project after that.
  void note_edits(const sculpt::DirtySpheres& dirty, const sculpt::Project& project,
                  const sculpt::Author& author);
  /// An input has been applied, and a frame must say so.
  void note_input(std::int64_t seq);
  void note_host_time(double milliseconds) { input_ms_ += milliseconds; }
  /// Lets go of all that is on the device.
  void forget_device();
  /// So much of the scene has changed that it may be far slower to trace.
  void doubt_speed() { doubts_speed_ = true; }

  Urgency urgency() const;
  bool needs_tracing() const { return view_is_stale_ || !dirty_.empty(); }
  bool has_pending_frames() const { return !pending_.empty(); }
  /// Returns false if nothing in view has changed.
  bool start_frame(tracer::Tracer& tracer);
  /// The device has ended the newest frame, and took this long to trace it and to copy for it.
  void note_trace_time(double tracing_ms, double uploading_ms);
  /// Reads the oldest frame back, and sends it.
  void finish_frame(tracer::Tracer& tracer);
  /// With no frame needed or under way: answers an input, or converges for about `slice_ms`.
  void work(tracer::Tracer& tracer, double slice_ms);

  /// A good picture of the project, if there is a new one.
  std::optional<scene::ColorImage> take_thumbnail() {
    return std::exchange(thumbnail_, std::nullopt);
  }
  /// The picture as it stands, if it shows edits that no thumbnail does.
  std::optional<scene::ColorImage> last_thumbnail();

 private:
  struct PendingFrame {
    bool is_whole = false;
    Rung rung;
    /// What each part is for. In a frame that reprojects, what was edited in the last view.
    std::vector<DirtyRegion> regions;
    std::vector<FramePart> parts;
    /// For the first frame of a camera move: the depths from where it started.
    std::vector<FramePart> start_of_move;
    bool keeps_history = false;
    protocol::FrameHeader header;
  };

  /// A picture of the convergence that another thread blends in. Until that is done, nothing else
  /// may use the compositor.
  struct Blend {
    struct Result {
      scene::ColorImage picture;
      double milliseconds;
    };
    protocol::FrameHeader header;
    Rect region;  ///< Empty if the picture does not change, and so no frame is sent.
    std::future<Result> result;

    bool is_done() const {
      return result.wait_for(std::chrono::seconds(0)) != std::future_status::timeout;
    }
  };

  Rect bounds() const { return {0, 0, settings_.width, settings_.height}; }
  /// No pixel of the picture can be kept.
  void start_anew();
  void check_speed(tracer::Tracer& tracer);
  protocol::FrameHeader next_header();
  void plan_edits(PendingFrame& frame);
  bool can_reproject() const;
  /// The whole view at twice the rung's shrink and the focus at the rung's own, or without a focus
  /// the whole view at that.
  std::vector<FramePart> start_sparse(tracer::Tracer& tracer, const tracer::View& view, Rung rung);
  /// It gives up the focus if the device is too slow for one.
  std::optional<Rung> choose_sparse();
  void start_whole_frame(tracer::Tracer& tracer, PendingFrame& frame);
  scene::ColorImage finish_whole_frame(tracer::Tracer& tracer, const PendingFrame& frame);
  void send(protocol::FrameHeader header, const Rect& region, scene::ColorImage picture,
            FrameKind kind);
  void converge(tracer::Tracer& tracer, double slice_ms);
  void start_blend(Convergence::Picture picture, const Rect& region, bool is_final);
  /// Waits for the blend, if there is one, and sends its frame.
  void finish_blend();
  Rect cursor_pixel() const;

  FrameSender& sender_;
  tracer::View settings_;
  int final_samples_ = 1;
  std::shared_ptr<tracer::Film> film_;
  Compositor compositor_;
  std::optional<Blend> blend_;
  bool doubts_speed_ = false;
  Ladder edit_ladder_;
  Ladder view_ladder_;
  double path_cost_ = 5;
  bool stroke_was_previewed_ = false;

  /// That of the newest frame, unless more than the camera and some dabs have changed since.
  std::optional<scene::Camera> traced_camera_;
  bool has_picture_ = false;  ///< At this size.
  bool is_moving_ = false;    ///< The newest frame reprojects.
  std::optional<SparseView> last_sparse_;
  Rect focus_;  ///< Of the latest picture of the whole view.
  std::uint32_t sparse_frames_ = 0;
  double reprojecting_ms_ = 0;

  std::optional<glm::dvec2> cursor_;
  bool is_drawing_ = false;  ///< That has moved since the last frame.
  bool view_is_stale_ = true;
  sculpt::DirtySpheres dirty_;
  std::deque<PendingFrame> pending_;
  std::optional<Convergence> convergence_;
  bool is_converged_ = false;
  bool shows_draft_ =
      false;  ///< The project's maps will change soon, so converging would be in vain.
  Stopwatch since_change_;
  std::optional<scene::ColorImage> thumbnail_;
  bool thumbnail_is_stale_ = false;

  std::int64_t applied_seq_ = 0;
  std::int64_t shown_seq_ = 0;
  glm::ivec2 steps_{0};  ///< To undo and to redo.
  bool owes_frame_ = false;
  bool owes_answer_ = true;  ///< The same for the client's own input, or its hello.
  int shown_samples_ = 0;    ///< 0 for a preview.
  double input_ms_ = 0;
  double converging_ms_ = 0;  ///< Since the last frame: in all,
  double tracing_ms_ = 0;     ///< and on the device.
  double all_tracing_ms_ = 0;
};

}  // namespace burin::view
