#pragma once

#include <deque>
#include <functional>
#include <optional>

#include "base/stopwatch.hpp"
#include "base/worker.hpp"
#include "protocol/frame.hpp"
#include "renderer/scene/image.hpp"

namespace burin::view {

enum class FrameKind { in_motion, reprojected, at_rest };

/// Takes an encoded frame, on the encoder's thread. `stroke_ms` is the time since the oldest stroke
/// sample that the frame answers, if there is one.
using FrameSink = std::function<void(const protocol::Frame&, std::optional<double> stroke_ms)>;

/// One client's frames: their ids, their credit and their JPEG quality. Encoding runs on a worker,
/// beside the tracing of the next frame.
class FrameSender {
 public:
  FrameSender(FrameSink sink, Worker& encoder) : sink_(std::move(sink)), encoder_(encoder) {}

  std::int64_t frames_sent() const { return last_frame_; }
  /// For the metrics: a stroke sample with this `seq` came this long ago.
  void note_sample(std::int64_t seq, const Stopwatch& age);

  /// Whether a frame would leave at once, after this many that are being rendered. Nothing should
  /// be rendered otherwise.
  bool has_credit(std::size_t under_way = 0) const;
  /// A frame beyond the credit waits for an `ack`.
  void send(protocol::FrameHeader header, scene::ColorImage picture, FrameKind kind);
  /// Returns the credit of this frame and all before it. False if no such frame has left.
  bool acknowledge(std::int64_t frame);

 private:
  struct Waiting {
    protocol::FrameHeader header;
    scene::ColorImage picture;
    FrameKind kind;
  };
  struct InFlight {
    std::int64_t frame;
    FrameKind kind;
    Stopwatch age;
  };

  int quality_for(const Waiting& frame) const;
  void flush();

  FrameSink sink_;
  Worker& encoder_;
  std::deque<std::pair<std::int64_t, Stopwatch>> samples_;  ///< That no frame has answered.
  std::deque<Waiting> waiting_;
  std::deque<InFlight> in_flight_;
  std::int64_t last_frame_ = 0;
  double shortest_trip_ms_ = 1e9;
  int motion_quality_ = 80;
};

}  // namespace burin::view
