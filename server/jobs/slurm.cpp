#include "server/jobs/slurm.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "base/child_process.hpp"
#include "base/limits.hpp"
#include "renderer/formats/file.hpp"

namespace burin::jobs {
namespace {

// Vulkan ignores CUDA_VISIBLE_DEVICES, so the GPU that Slurm grants is passed on by its UUID.
// Not every cluster confines a task to the cores that it grants, so their number is passed on too.
constexpr const char* task_script = R"script(#!/bin/sh
frame=$(($1 + SLURM_ARRAY_TASK_ID))
shift
exec >"runs/$frame.log" 2>&1
device=${CUDA_VISIBLE_DEVICES%%,*}
case $device in
  '' | GPU-*) ;;
  *) device=$(nvidia-smi --id="$device" --query-gpu=uuid --format=csv,noheader) || device= ;;
esac
[ -x "$1" ] || echo "burin: the node $SLURMD_NODENAME has no program $1; see --slurm-program"
echo "frame $frame on $SLURMD_NODENAME"
exec "$@" --frame "$frame" --stats "runs/$frame.json" ${device:+--device "$device"} \
  ${SLURM_CPUS_ON_NODE:+--threads "$SLURM_CPUS_ON_NODE"}
)script";

/// The number after `key` and an equals sign.
int setting(const std::string& configuration, const std::string& key, int otherwise) {
  const std::size_t at = configuration.find(key);
  char equals = 0;
  int value = 0;
  return at != std::string::npos &&
                 std::istringstream(configuration.substr(at + key.size(), 80)) >> equals >> value
             ? value
             : otherwise;
}

bool mentions(const std::string& output, std::initializer_list<const char*> signs) {
  return std::ranges::any_of(
      signs, [&](const char* sign) { return output.find(sign) != std::string::npos; });
}

}  // namespace

bool SlurmTask::is_alive() const {
  const std::array<std::string_view, 10> ends{
      "BOOT_FAIL", "CANCELLED",     "COMPLETED", "DEADLINE", "FAILED",
      "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED",  "TIMEOUT"};
  return std::ranges::count(ends, state) == 0;
}

std::vector<std::vector<int>> split_into_arrays(const std::vector<int>& frames,
                                                const ArrayLimits& limits) {
  if (limits.size < 1 || limits.tasks < 1)
    throw Error("this Slurm cluster allows no job arrays; raise its MaxArraySize");
  std::vector<std::vector<int>> arrays;
  for (const int frame : frames) {
    if (arrays.empty() || frame - arrays.back().front() >= limits.size ||
        std::ssize(arrays.back()) == limits.tasks)
      arrays.emplace_back();
    arrays.back().push_back(frame);
  }
  return arrays;
}

std::string Slurm::run(const std::vector<std::string>& command, bool may_refuse) const {
  const ChildOutcome outcome = run_child(
      command, limits::slurm_command, [&] { return stop_.stop_requested(); },
      limits::slurm_output_bytes);
  if (outcome.end == ChildOutcome::exited && outcome.status == 0) return outcome.output;
  std::string logged_error = outcome.output.substr(0, 1000);
  logged_error.erase(logged_error.find_last_not_of('\n') + 1);
  if (may_refuse && mentions(logged_error, {"MaxSubmit", "GrpSubmit", "temporarily", "queue full"}))
    throw SlurmFull("{}", logged_error.substr(0, logged_error.find('\n')));
  if (outcome.end != ChildOutcome::exited) throw SlurmAway("{} gave no answer", command[0]);
  if (may_refuse &&
      !mentions(logged_error, {"Unable to contact", "timed out", "Zero Bytes", "ommunication",
                               "standby mode", "backup mode", "not connected"}))
    throw Error("{}", logged_error);
  throw SlurmAway("{}", logged_error);
}

std::vector<SlurmTask> Slurm::tasks() const {
  std::istringstream lines(run({"squeue", "--me", "--all", "--array", "--noheader", "--states=all",
                                "--sort=i", "--format=%j %k %K %T %r"}));
  std::vector<SlurmTask> found;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    SlurmTask task{};
    int first = 0;
    if (!(words >> task.name >> first >> task.frame >> task.state >> std::ws)) continue;
    std::getline(words, task.reason);
    task.frame += first;
    found.push_back(std::move(task));
  }
  return found;
}

ArrayLimits Slurm::limits() const {
  const std::string configuration = run({"scontrol", "show", "config"});
  const int size = setting(configuration, "\nMaxArraySize", 1001);
  // sbatch waits for minutes on an array that would pass the controller's count of jobs.
  const int half_of_all = std::max(setting(configuration, "\nMaxJobCount", 10'000) / 2, 1);
  return {size, std::min(setting(configuration, "max_array_tasks", size), half_of_all)};
}

void Slurm::submit(const SlurmArray& array) const {
  // The comment holds the first frame, so that squeue alone tells which frames are under way.
  const int first = array.frames.front();
  std::vector<int> indices = array.frames;
  for (int& index : indices) index -= first;
  const std::filesystem::path script = array.folder / "task.sh";
  formats::write_file(script, task_script);
  // Of two options the later counts, so the operator may change only the first three.
  std::vector<std::string> command{"sbatch", "--requeue", "--ntasks=1",
                                   fmt::format("--nice={}", array.niceness)};
  command.insert(command.end(), options_.begin(), options_.end());
  command.insert(command.end(), {"--job-name=" + array.name, fmt::format("--comment={}", first),
                                 fmt::format("--array={}", fmt::join(indices, ",")),
                                 "--chdir=" + array.folder.string(), "--output=/dev/null", script,
                                 std::to_string(first)});
  command.insert(command.end(), array.command.begin(), array.command.end());
  run(command, true);
}

void Slurm::cancel(const std::string& name) const {
  run({"scancel", "--name=" + name});
}

void Slurm::cancel_pending(const std::string& name) const {
  run({"scancel", "--state=PENDING", "--name=" + name});
}

}  // namespace burin::jobs
