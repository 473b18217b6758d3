#include "server/jobs/local_executor.hpp"

#include <cstring>
#include <sstream>

#include "base/child.hpp"
#include "base/digest.hpp"
#include "base/limits.hpp"

namespace burin::jobs {
namespace {

using std::chrono::milliseconds;

constexpr milliseconds glance{50};
/// Time enough for a project that did not fit to try again.
constexpr milliseconds after_giving_way{5000};

std::string cause_of(const ChildOutcome& outcome, const std::string& complaint) {
  if (!complaint.empty()) return complaint;
  return outcome.end == ChildOutcome::crashed
             ? fmt::format("the renderer was ended by a signal ({})", sigdescr_np(outcome.status))
             : fmt::format("the renderer ended with status {}", outcome.status);
}

}  // namespace

void rest(const std::stop_token& stop, milliseconds time) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, stop, time, [] { return false; });
}

LocalExecutor::LocalExecutor(Queue& queue, std::string program, std::vector<std::string> flags,
                             std::function<Leeway()> leeway)
    : queue_(queue),
      program_(std::move(program)),
      flags_(std::move(flags)),
      leeway_(std::move(leeway)),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

void LocalExecutor::run(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    const std::optional<Job> job = queue_.claim(stop, std::chrono::hours(1));
    if (!job) continue;
    try {
      rest(stop, render(*job, stop));
    } catch (const std::exception& error) {
      queue_.note_failure(job->id, 0, error.what());
    }
    queue_.release(job->id);
  }
}

std::optional<Leeway> LocalExecutor::await_leeway(const Job& job, double share,
                                                  const std::stop_token& stop) {
  for (; !stop.stop_requested() && queue_.state_of(job.id) == State::running; rest(stop, glance)) {
    const Leeway leeway = leeway_();
    queue_.note_progress(job.id, share, leeway.slice_ms > 0 ? "" : "those who are sculpting");
    if (leeway.slice_ms > 0 || leeway.shortages != shortages_) return leeway;
  }
  return std::nullopt;
}

milliseconds LocalExecutor::render(const Job& job, const std::stop_token& stop) {
  const std::vector<int> missing = queue_.take_stock(job);
  shortages_ = leeway_().shortages;
  if (missing.empty() || !await_leeway(job, 0, stop)) return {};
  const JobFolder folder = queue_.folder(job.id);
  std::vector<std::string> command = JobFolder::arguments(job);
  command.insert(command.begin(), program_);
  command.insert(command.end(), flags_.begin(), flags_.end());
  command.insert(command.end(), {"--paced", "--stats", "runs/" + random_token() + ".json"});
  Conversation renderer(command, folder.path(), folder.log("local"));

  int frame = missing.front();
  for (Stopwatch silence; !stop.stop_requested() && queue_.state_of(job.id) == State::running;) {
    int its_frame = 0;
    double share = 0;
    if (std::istringstream(renderer.hear(glance).value_or("")) >> its_frame >> share) {
      if (std::exchange(frame, its_frame) != its_frame) {
        queue_.take_stock(job);
        if (queue_.has_rival(job.id)) return {};
      }
      const std::optional<Leeway> leeway = await_leeway(job, share, stop);
      if (!leeway) return {};
      if (leeway->shortages != shortages_) return after_giving_way;
      renderer.say(std::to_string(leeway->slice_ms));
      silence = {};
      continue;
    }
    const std::optional<ChildOutcome> outcome = renderer.outcome();
    if (!outcome && silence.elapsed() < limits::job_silence) continue;
    const std::vector<int> left = queue_.take_stock(job);
    if (left.empty()) return {};
    queue_.note_failure(
        job.id, left.front(),
        outcome ? cause_of(*outcome, folder.complaint("local")) : "the renderer stopped answering");
    return limits::job_retry_wait;
  }
  return {};
}

}  // namespace burin::jobs
