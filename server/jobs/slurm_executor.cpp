#include "server/jobs/slurm_executor.hpp"

#include <spdlog/spdlog.h>

#include "base/child_process.hpp"
#include "base/limits.hpp"
#include "base/wake_event.hpp"

namespace burin::jobs {
namespace {

constexpr std::chrono::seconds round_period{2};

}  // namespace

std::size_t equal_share(std::vector<std::size_t> demands, std::size_t capacity) {
  std::ranges::sort(demands);
  for (std::size_t i = 0; i < demands.size(); capacity -= demands[i++]) {
    const std::size_t share = capacity / (demands.size() - i);
    if (share < demands[i]) return std::max<std::size_t>(share, 1);
  }
  return SIZE_MAX;
}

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
    while (std::optional<Job> job = queue_.claim(
               stop, std::chrono::hours(has_tasks || !active_.empty() ? 0 : 1), limits::slurm_jobs))
      active_.push_back({std::move(*job)});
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
  for (Active& active : active_) count_tasks(active, tasks[active.job.id]);
  share_out(slurm);
  for (const Active& active : active_)
    queue_.note_progress(active.job.id, 0, active.running > 0 ? "" : active.waiting_for);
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

void SlurmExecutor::count_tasks(Active& active, const std::vector<SlurmTask>& tasks) {
  const Job& job = active.job;
  std::set<int> alive;
  active.running = 0;
  active.waiting_for.clear();
  for (const SlurmTask& task : tasks) {
    if (task.is_alive()) alive.insert(task.frame);
    if (task.state == "PENDING") active.waiting_for = fmt::format("Slurm ({})", task.reason);
    active.running += task.is_alive() && task.state != "PENDING" ? 1 : 0;
  }
  active.alive = alive.size();

  // The folder is read after Slurm was asked, so a task that ends in between is not taken for lost.
  active.wanted.clear();
  for (const int frame : queue_.check_frames(job)) {
    if (alive.contains(frame)) continue;
    if (active.submitted.erase(frame) > 0) note_loss(job, frame, tasks);
    if (alive.size() + active.wanted.size() < limits::slurm_tasks) active.wanted.push_back(frame);
  }
  active.submitted.insert(alive.begin(), alive.end());
  if (queue_.state_of(job.id) != State::running) active.wanted.clear();
  if (!active.wanted.empty()) active.job.priority = queue_.find(job.id).priority;
}

std::size_t SlurmExecutor::alive_tasks(const std::string* owner) const {
  std::size_t sum = 0;
  for (const Active& active : active_)
    sum += !owner || active.job.owner == *owner ? active.alive : 0;
  return sum;
}

/// Slurm sees one user, and starts its tasks in order. So people share the cluster only if, when
/// there are several, few tasks wait there.
void SlurmExecutor::share_out(const Slurm& slurm) {
  if (since_refusal_.elapsed() > limits::slurm_refusal) most_tasks_ = SIZE_MAX;
  std::map<std::string, std::size_t> by_owner;
  std::size_t running = 0;
  for (const Active& active : active_) {
    by_owner[active.job.owner] += active.alive + active.wanted.size();
    running += active.running;
  }
  std::erase_if(turns_, [&](const auto& turn) { return !by_owner.contains(turn.first); });
  const bool has_newcomer = turns_.size() < by_owner.size();
  std::vector<std::size_t> demands;
  for (const auto& [owner, demand] : by_owner) {
    demands.push_back(demand);
    turns_.try_emplace(owner, 0);
  }
  const std::size_t share = equal_share(
      demands, std::min(most_tasks_, demands.size() > 1 ? 2 * running + demands.size() : SIZE_MAX));

  for (Active& active : active_) {
    if (!has_newcomer || active.alive == active.running || alive_tasks(&active.job.owner) <= share)
      continue;
    slurm.cancel_pending(queue_.name_of(active.job.id));
    active.submitted.clear();
    active.alive = active.running;
  }
  std::ranges::stable_sort(active_, {}, [&](const Active& active) {
    return std::tuple(turns_.at(active.job.owner), -active.job.priority, active.job.id);
  });
  for (Active& active : active_) {
    if (active.wanted.empty() || active.alive > limits::slurm_tasks / 2) continue;
    const std::size_t own_room = share - std::min(share, alive_tasks(&active.job.owner));
    const std::size_t room = most_tasks_ - std::min(most_tasks_, alive_tasks());
    if (active.alive == 0 && std::min(room, own_room) == 0)
      active.waiting_for =
          room == 0 ? "room under Slurm's limit on submitted tasks" : "its owner's other jobs";
    try {
      submit(active, std::min(room, own_room), slurm);
    } catch (const SlurmAway& error) {
      active.waiting_for = fmt::format("Slurm ({})", error.what());
    } catch (const Error& error) {
      queue_.note_failure(active.job.id, 0, error.what());
    }
  }
}

void SlurmExecutor::submit(Active& active, std::size_t most, const Slurm& slurm) {
  std::vector<int>& wanted = active.wanted;
  wanted.resize(std::min(wanted.size(), most));
  if (wanted.empty()) return;
  SlurmArray array{.name = queue_.name_of(active.job.id),
                   .folder = queue_.folder(active.job.id).path(),
                   .niceness = limits::job_priority - active.job.priority,
                   .command = JobFolder::arguments(active.job)};
  array.command.insert(array.command.begin(), options_.program);
  for (ArrayLimits allowed = slurm.limits(); !wanted.empty();) {
    array.frames = split_into_arrays(wanted, allowed).front();
    try {
      slurm.submit(array);
    } catch (const SlurmFull&) {
      allowed.tasks = static_cast<int>(array.frames.size() / 2);
      if (allowed.tasks > 0) continue;
      most_tasks_ = alive_tasks();
      since_refusal_ = {};
      throw;
    }
    active.submitted.insert(array.frames.begin(), array.frames.end());
    active.alive += array.frames.size();
    wanted.erase(wanted.begin(), wanted.begin() + std::ssize(array.frames));
    turns_[active.job.owner] = ++turn_;
  }
}

}  // namespace burin::jobs
