#include "server/view/frame_sender.hpp"

#include <spdlog/spdlog.h>

#include "base/limits.hpp"
#include "renderer/formats/codecs.hpp"

namespace burin::view {
namespace {

constexpr int lowest_quality = 60;
constexpr int highest_motion_quality = 80;
constexpr int resting_quality = 88;
constexpr int final_quality = 95;
/// A frame with fewer pixels is no load on any link.
constexpr std::size_t small_pixels = 20'000;
/// An `ack` this much later than the quickest one shows that frames queue up on the way.
constexpr double queueing_ms = 30;

}  // namespace

bool FrameSender::has_credit(std::size_t under_way) const {
  return in_flight_.size() + under_way < limits::frame_credit;
}

void FrameSender::send(protocol::FrameHeader header, scene::ColorImage picture, FrameKind kind) {
  waiting_.push_back({header, std::move(picture), kind});
  flush();
}

bool FrameSender::acknowledge(std::int64_t frame) {
  if (frame > last_frame_) return false;
  for (; !in_flight_.empty() && in_flight_.front().frame <= frame; in_flight_.pop_front()) {
    if (in_flight_.front().kind == FrameKind::at_rest) continue;
    const double trip_ms = in_flight_.front().age.milliseconds();
    shortest_trip_ms_ = std::min(shortest_trip_ms_, trip_ms);
    motion_quality_ += trip_ms > shortest_trip_ms_ + queueing_ms ? -4 : 1;
    motion_quality_ = std::clamp(motion_quality_, lowest_quality, highest_motion_quality);
  }
  flush();
  return true;
}

void FrameSender::note_sample(std::int64_t seq, const Stopwatch& age) {
  if (samples_.size() < limits::queued_inputs) samples_.emplace_back(seq, age);
}

int FrameSender::quality_for(const Waiting& frame) const {
  if (frame.header.final) return final_quality;
  // Stretching would magnify the blocks, and a picture so shrunk is few bytes anyway.
  const bool is_shrunk = 2 * frame.picture.width < frame.header.region.width;
  if (frame.kind == FrameKind::at_rest || is_shrunk) return resting_quality;
  return frame.picture.pixels.size() < small_pixels ? highest_motion_quality : motion_quality_;
}

void FrameSender::flush() {
  for (; !waiting_.empty() && has_credit(); waiting_.pop_front()) {
    Waiting& next = waiting_.front();
    next.header.frame = ++last_frame_;
    in_flight_.push_back({last_frame_, next.kind, {}});
    const int quality = quality_for(next);
    // A region with coarser colour than the picture around it would show as a box.
    const auto chroma = quality < highest_motion_quality || next.kind == FrameKind::reprojected
                            ? formats::Chroma::subsampled
                            : formats::Chroma::full;
    std::optional<Stopwatch> sample;
    for (; !samples_.empty() && samples_.front().first <= next.header.seq; samples_.pop_front())
      sample = sample.value_or(samples_.front().second);
    encoder_.post([sink = sink_, sample, header = next.header, picture = std::move(next.picture),
                   quality, chroma] {
      try {
        const Stopwatch encoding;
        protocol::Frame frame{header, formats::encode_jpeg(picture, quality, chroma)};
        frame.header.host_ms += encoding.milliseconds();
        sink(frame, sample ? std::optional(sample->milliseconds()) : std::nullopt);
      } catch (const std::exception& error) {
        spdlog::error("a frame could not be encoded: {}", error.what());
      }
    });
  }
}

}  // namespace burin::view
