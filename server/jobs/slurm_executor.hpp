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

/// The most that each may have, so that all who want more get the same and the sum stays within
/// `capacity`. It is at least 1.
std::size_t equal_share(std::vector<std::size_t> demands, std::size_t capacity);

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
    // These are as of the latest round.
    std::size_t running = 0;
    std::size_t alive = 0;
    std::vector<int> wanted;
    std::string waiting_for;
  };

  void run(const std::stop_token& stop);
  /// Returns whether any task of this server was alive.
  bool make_round(const Slurm& slurm);
  void count_tasks(Active& active, const std::vector<SlurmTask>& tasks);
  void note_loss(const Job& job, int frame, const std::vector<SlurmTask>& tasks);
  void share_out(const Slurm& slurm);
  /// Submits up to `most` of its wanted frames, in smaller arrays if Slurm refuses.
  void submit(Active& active, std::size_t most, const Slurm& slurm);
  std::size_t alive_tasks(const std::string* owner = nullptr) const;

  Queue& queue_;
  SlurmOptions options_;
  std::vector<Active> active_;
  std::map<std::string, std::int64_t> turns_;  ///< When each owner of those last had a submission.
  std::int64_t turn_ = 0;
  std::size_t most_tasks_ = SIZE_MAX;  ///< As many as were alive when Slurm refused one more.
  Stopwatch since_refusal_;
  std::jthread thread_;
};

}  // namespace burin::jobs
