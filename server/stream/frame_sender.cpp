#include "server/stream/frame_sender.hpp"

#include <spdlog/spdlog.h>

#include "base/limits.hpp"
#include "renderer/formats/codecs.hpp"

namespace burin::stream {
namespace {

constexpr int lowest_quality = 60;
constexpr int highest_motion_quality = 80;
constexpr int resting_quality = 88;
constexpr int final_quality = 95;
/// An `ack` this much later than the quickest one shows that frames queue up on the way.
constexpr double queueing_ms = 30;

}  // namespace

bool FrameSender::has_credit() const {
  return in_flight_.size() < limits::frame_credit;
}

void FrameSender::send(protocol::FrameHeader header, scene::ColorImage picture, Finish finish) {
  waiting_.push_back({header, std::move(picture), finish});
  flush();
}

bool FrameSender::acknowledge(std::int64_t frame) {
  if (frame > last_frame_) return false;
  for (; !in_flight_.empty() && in_flight_.front().frame <= frame; in_flight_.pop_front()) {
    if (in_flight_.front().finish != Finish::in_motion) continue;
    const double trip_ms = in_flight_.front().age.milliseconds();
    shortest_trip_ms_ = std::min(shortest_trip_ms_, trip_ms);
    motion_quality_ += trip_ms > shortest_trip_ms_ + queueing_ms ? -4 : 1;
    motion_quality_ = std::clamp(motion_quality_, lowest_quality, highest_motion_quality);
  }
  flush();
  return true;
}

void FrameSender::flush() {
  for (; !waiting_.empty() && has_credit(); waiting_.pop_front()) {
    Waiting& next = waiting_.front();
    next.header.frame = ++last_frame_;
    in_flight_.push_back({last_frame_, next.finish, {}});
    const int still_quality = next.header.final ? final_quality : resting_quality;
    const int quality = next.finish == Finish::in_motion ? motion_quality_ : still_quality;
    // A region with coarser colour than the picture around it would show as a box.
    const auto chroma =
        quality < highest_motion_quality ? formats::Chroma::subsampled : formats::Chroma::full;
    encoder_.post(
        [link = link_, header = next.header, picture = std::move(next.picture), quality, chroma] {
          const auto client = link.lock();
          if (!client) return;
          try {
            const Stopwatch encoding;
            protocol::Frame frame{header,
                                  formats::encode_jpeg(picture, picture.bounds(), quality, chroma)};
            frame.header.host_ms += encoding.milliseconds();
            client->send_binary(protocol::encode(frame));
          } catch (const std::exception& error) {
            spdlog::error("a frame could not be encoded: {}", error.what());
          }
        });
  }
}

}  // namespace burin::stream
