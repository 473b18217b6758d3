#include "server/jobs/local_executor.hpp"

#include <cstring>
#include <sstream>

#include "base/child_process.hpp"
#include "base/digest.hpp"
#include "base/limits.hpp"
#include "base/wake_event.hpp"

namespace burin::jobs {
namespace {

using std::chrono::milliseconds;

constexpr milliseconds poll_period{20};
constexpr double longest_rest_ms = 1000;
/// Time enough for a project that did not fit to try again.
constexpr milliseconds after_giving_way{5000};

std::string cause_of(const ChildOutcome& outcome, const std::string& logged_error) {
  if (!logged_error.empty()) return logged_error;
  return outcome.end == ChildOutcome::crashed
             ? fmt::format("the renderer was ended by a signal ({})", sigdescr_np(outcome.status))
             : fmt::format("the renderer ended with status {}", outcome.status);
}

}  // namespace

LocalExecutor::LocalExecutor(Queue& queue, std::string program, std::vector<std::string> flags,
                             std::function<SpareTime()> spare)
    : queue_(queue),
      program_(std::move(program)),
      flags_(std::move(flags)),
      spare_time_(std::move(spare)),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

void LocalExecutor::run(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    const std::optional<Job> job = queue_.claim(stop, std::chrono::hours(1));
    if (!job) continue;
    try {
      sleep_unless_stopped(stop, render(*job, stop));
    } catch (const std::exception& error) {
      queue_.note_failure(job->id, 0, error.what());
    }
    queue_.release(job->id);
  }
}

std::optional<SpareTime> LocalExecutor::await_spare_time(const Job& job, double share,
                                                         double worked_ms,
                                                         const std::stop_token& stop) {
  const double rest_ms = std::min(worked_ms * (1 / limits::job_floor - 1), longest_rest_ms);
  for (const Stopwatch resting; !stop.stop_requested() && queue_.state_of(job.id) == State::running;
       sleep_unless_stopped(stop, poll_period)) {
    const SpareTime spare = spare_time_();
    queue_.note_progress(job.id, share,
                         spare.is_contended ? "those who are sculpting or moving the camera" : "");
    if (!spare.is_contended || resting.milliseconds() >= rest_ms || spare.shortages != shortages_)
      return spare;
  }
  return std::nullopt;
}

milliseconds LocalExecutor::render(const Job& job, const std::stop_token& stop) {
  const std::vector<int> missing = queue_.check_frames(job);
  shortages_ = spare_time_().shortages;
  if (missing.empty() || !await_spare_time(job, 0, 0, stop)) return {};
  const JobFolder folder = queue_.folder(job.id);
  std::vector<std::string> command = JobFolder::arguments(job);
  command.insert(command.begin(), program_);
  command.insert(command.end(), flags_.begin(), flags_.end());
  command.insert(command.end(), {"--paced", "--stats", "runs/" + random_token() + ".json"});
  ChildProcess renderer(command, folder.path(), folder.log("local"));

  int frame = missing.front();
  for (Stopwatch silence; !stop.stop_requested() && queue_.state_of(job.id) == State::running;) {
    int its_frame = 0;
    double share = 0;
    if (std::istringstream(renderer.read_line(poll_period).value_or("")) >> its_frame >> share) {
      if (std::exchange(frame, its_frame) != its_frame) {
        queue_.check_frames(job);
        if (queue_.should_yield(job.id)) return {};
      }
      const std::optional<SpareTime> spare =
          await_spare_time(job, share, silence.milliseconds(), stop);
      if (!spare) return {};
      if (spare->shortages != shortages_) return after_giving_way;
      renderer.write_line(std::to_string(spare->slice_ms));
      silence = {};
      continue;
    }
    if (spare_time_().shortages != shortages_) return after_giving_way;
    const std::optional<ChildOutcome> outcome = renderer.outcome();
    if (!outcome && silence.elapsed() < limits::job_silence) continue;
    const std::vector<int> left = queue_.check_frames(job);
    if (left.empty()) return {};
    queue_.note_failure(job.id, left.front(),
                        outcome ? cause_of(*outcome, folder.logged_error("local"))
                                : "the renderer stopped answering");
    return limits::job_retry_wait;
  }
  return {};
}

}  // namespace burin::jobs
