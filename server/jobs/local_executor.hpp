#pragma once

#include <thread>

#include "server/jobs/queue.hpp"

namespace burin::jobs {

/// What those who sculpt leave of a device just now.
struct SpareTime {
  double slice_ms = 0;
  bool is_contended = false;  ///< Then the job takes only limits::job_floor of the time.
  int shortages = 0;          ///< It rises when they run out of its memory.
};

/// Renders jobs on one device of this machine, each in a `burin render --paced`. Before each slice
/// of work, that prints its frame and the share of it that is done, and waits to be told the
/// milliseconds that the slice may take.
class LocalExecutor {
 public:
  /// `flags` choose the device. `spare` is called several times a second while there is a job.
  LocalExecutor(Queue& queue, std::string program, std::vector<std::string> flags,
                std::function<SpareTime()> spare);

 private:
  void run(const std::stop_token& stop);
  /// Returns how long to rest before the next.
  std::chrono::milliseconds render(const Job& job, const std::stop_token& stop);
  /// Nothing if the job is to stop first. `worked_ms` is what its last slice took.
  std::optional<SpareTime> await_spare_time(const Job& job, double share, double worked_ms,
                                            const std::stop_token& stop);

  Queue& queue_;
  std::string program_;
  std::vector<std::string> flags_;
  std::function<SpareTime()> spare_time_;
  int shortages_ = 0;
  std::jthread thread_;
};

}  // namespace burin::jobs
