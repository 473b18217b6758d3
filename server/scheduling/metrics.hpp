#pragma once

#include <memory>
#include <span>

#include "protocol/frame.hpp"
#include "server/scheduling/status.hpp"

namespace burin::scheduling {

/// What /metrics reports. It names no person and no project. Any thread may use it.
class Metrics {
 public:
  using JobCounts = std::vector<std::pair<std::string_view, std::size_t>>;  ///< By state.

  Metrics();
  ~Metrics();
  Metrics(const Metrics&) = delete;
  Metrics& operator=(const Metrics&) = delete;

  /// `stroke_ms` is the time since the oldest stroke sample that the frame answers, if there is
  /// one.
  void note_frame(const protocol::FrameHeader& header, std::size_t bytes,
                  std::optional<double> stroke_ms);
  /// In Prometheus' text format.
  std::string report(std::span<const DeviceStatus> devices, const JobCounts& jobs) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace burin::scheduling
