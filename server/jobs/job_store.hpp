#pragma once

#include "server/jobs/job.hpp"
#include "server/store/database.hpp"

namespace burin::jobs {

/// Among the jobs' folders, the one for those whose jobs are not known.
inline constexpr const char* set_aside_name = "set-aside";

/// The jobs of a data folder, on disk. Each change is durable when it returns. One thread at a time
/// may use it.
class JobStore {
 public:
  /// Throws an Error that names the file if it is damaged or newer.
  explicit JobStore(const std::filesystem::path& data);

  /// Tells this server's jobs from those of others that share a folder or a cluster.
  std::string name_prefix() const { return "burin-" + server_id_ + "-"; }
  /// What was there when it was opened. It can be taken once.
  std::vector<Job> take_jobs() { return std::move(jobs_); }

  /// Gives the job its id. It is stored only if `complete`, which sees that, does not throw.
  void add(Job& job, const std::function<void()>& complete);
  void update(const Job& job);
  void remove(std::int64_t id);

 private:
  std::unique_ptr<store::Database> database_;
  std::string server_id_;
  std::vector<Job> jobs_;
};

}  // namespace burin::jobs
