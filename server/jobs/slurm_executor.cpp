#include "server/jobs/slurm_executor.hpp"

#include <spdlog/spdlog.h>

#include "base/child_process.hpp"
#include "base/limits.hpp"
#include "base/wake_event.hpp"

namespace burin::jobs {
namespace {

constexpr std::chrono::seconds round_period{2};

}  // namespace

SlurmExecutor::SlurmExecutor(Queue& queue, SlurmOptions options)
    : queue_(queue), options_(std::move(options)) {
  try {
    for (const char* command : {"sbatch", "squeue", "scancel", "scontrol"})
      run_child({command, "--version"}, std::chrono::seconds(1), [] { return false; });
  } catch (const Error& error) {
    throw Error("--executor slurm: {}; install slurm-client", error.what());
  }
  thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
}

void SlurmExecutor::run(const std::stop_token& stop) {
  const Slurm slurm(options_.sbatch, stop);
  std::string last_fault;
  // At the start, an earlier server's tasks may need cancelling.
  for (bool has_tasks = true; !stop.stop_requested(); sleep_unless_stopped(stop, round_period)) {
    while (active_.size() < limits::slurm_jobs) {
      std::optional<Job> job =
          queue_.claim(stop, std::chrono::hours(has_tasks || !active_.empty() ? 0 : 1));
      if (!job) break;
      active_.push_back({std::move(*job)});
    }
    try {
      has_tasks = make_round(slurm);
      last_fault.clear();
    } catch (const std::exception& error) {
      has_tasks = true;
      if (std::exchange(last_fault, error.what()) != error.what() && !stop.stop_requested())
        spdlog::warn("waiting for Slurm: {}", last_fault);
      for (const Active& active : active_)
        queue_.note_progress(active.job.id, 0, fmt::format("Slurm ({})", last_fault));
    }
    std::erase_if(active_, [&](const Active& active) {
      if (queue_.state_of(active.job.id) == State::running) return false;
      queue_.release(active.job.id);
      has_tasks = true;
      return true;
    });
  }
}

bool SlurmExecutor::make_round(const Slurm& slurm) {
  std::map<std::int64_t, std::vector<SlurmTask>> tasks;
  for (SlurmTask& task : slurm.tasks()) {
    if (const auto id = queue_.id_of(task.name)) tasks[*id].push_back(std::move(task));
  }
  bool any_alive = false;
  for (const auto& [id, its_tasks] : tasks) {
    if (std::ranges::none_of(its_tasks, &SlurmTask::is_alive)) continue;
    any_alive = true;
    if (queue_.state_of(id) > State::done) slurm.cancel(queue_.name_of(id));
  }
  std::exception_ptr away;
  for (Active& active : active_) {
    try {
      tend(active, tasks[active.job.id], slurm);
    } catch (const SlurmAway&) {
      away = std::current_exception();  // The others may still have frames to count.
    } catch (const Error& error) {
      queue_.note_failure(active.job.id, 0, error.what());
    }
  }
  if (away) std::rethrow_exception(away);
  return any_alive;
}

void SlurmExecutor::note_loss(const Job& job, int frame, const std::vector<SlurmTask>& tasks) {
  std::string state = "lost";
  for (const SlurmTask& task : tasks) {
    if (task.frame == frame) state = task.state;
  }
  if (state == "PREEMPTED") return;  // That is no fault of the job's.
  const std::string logged_error = queue_.folder(job.id).logged_error(std::to_string(frame));
  queue_.note_failure(
      job.id, frame,
      logged_error.empty() ? fmt::format("its Slurm task ended ({})", state) : logged_error);
}

void SlurmExecutor::tend(Active& active, const std::vector<SlurmTask>& tasks, const Slurm& slurm) {
  const Job& job = active.job;
  std::set<int> alive;
  std::string waiting_for;
  bool is_running = false;
  for (const SlurmTask& task : tasks) {
    if (task.is_alive()) alive.insert(task.frame);
    if (task.state == "PENDING") waiting_for = fmt::format("Slurm ({})", task.reason);
    is_running |= task.state == "RUNNING";
  }
  queue_.note_progress(job.id, 0, is_running ? "" : waiting_for);

  // The folder is read after Slurm was asked, so a task that ends in between is not taken for lost.
  std::vector<int> wanted;
  for (const int frame : queue_.check_frames(job)) {
    if (alive.contains(frame)) continue;
    if (active.submitted.erase(frame) > 0) note_loss(job, frame, tasks);
    if (alive.size() + wanted.size() < limits::slurm_tasks) wanted.push_back(frame);
  }
  active.submitted.insert(alive.begin(), alive.end());
  if (wanted.empty() || alive.size() > limits::slurm_tasks / 2 ||
      queue_.state_of(job.id) != State::running)
    return;

  SlurmArray array{.name = queue_.name_of(job.id),
                   .folder = queue_.folder(job.id).path(),
                   .niceness = limits::job_priority - queue_.find(job.id).priority,
                   .command = JobFolder::arguments(job)};
  array.command.insert(array.command.begin(), options_.program);
  for (std::vector<int>& frames : split_into_arrays(wanted, slurm.limits())) {
    array.frames = std::move(frames);
    slurm.submit(array);
    active.submitted.insert(array.frames.begin(), array.frames.end());
  }
}

}  // namespace burin::jobs
