#pragma once

#include <set>
#include <thread>

#include "server/jobs/queue.hpp"
#include "server/jobs/slurm.hpp"

namespace burin::jobs {

struct SlurmOptions {
  std::string program;              ///< The nodes' `burin`.
  std::vector<std::string> sbatch;  ///< Further options.
};

/// Renders jobs' frames as the tasks of Slurm job arrays. It stores nothing of its own: each round
/// it asks Slurm which frames are under way and the folders which are done, and submits the rest.
/// So tasks go on while the server is down, and a lost one is like one that was never submitted.
class SlurmExecutor {
 public:
  /// Throws an Error if Slurm's commands are missing.
  SlurmExecutor(Queue& queue, SlurmOptions options);

 private:
  struct Active {
    Job job;
    std::set<int> submitted;  ///< Frames whose end has not been seen.
  };

  void run(const std::stop_token& stop);
  /// Returns whether any task of this server was alive.
  bool make_round(const Slurm& slurm);
  void tend(Active& active, const std::vector<SlurmTask>& tasks, const Slurm& slurm);
  void note_loss(const Job& job, int frame, const std::vector<SlurmTask>& tasks);

  Queue& queue_;
  SlurmOptions options_;
  std::vector<Active> active_;
  std::jthread thread_;
};

}  // namespace burin::jobs
