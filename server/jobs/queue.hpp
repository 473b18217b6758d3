#pragma once

#include <condition_variable>
#include <deque>
#include <map>
#include <set>

#include "base/stopwatch.hpp"
#include "server/jobs/job_folder.hpp"
#include "server/jobs/job_store.hpp"

namespace burin::jobs {

/// A request that does not fit what is there. `code` is that of the HTTP error.
class Conflict : public Error {
 public:
  Conflict(const char* error_code, const std::string& message)
      : Error("{}", message), code(error_code) {}
  const char* code;
};

struct QueueOptions {
  std::filesystem::path folder;  ///< For the jobs' folders; by default, under the data folder.
  int days = 14;                 ///< How long a job is kept after its end.
};

/// All jobs, and the order in which they run. Any thread may use it, and reading never waits for
/// the disk. What names a job that is not there throws NotFound, unless it is for executors.
class Queue {
 public:
  /// Throws an Error if the person may not take this much more of the disk.
  using QuotaCheck = std::function<void(const std::string& person, std::uint64_t bytes)>;

  Queue(const std::filesystem::path& data, const QueueOptions& options,
        QuotaCheck check_quota = {});

  Job find(std::int64_t id) const;
  /// At most `count` of those that fit and have an id below `before`, the newest first.
  std::vector<Job> list(const std::function<bool(const Job&)>& fits, std::int64_t before,
                        std::size_t count) const;
  /// How many there are in each State.
  std::vector<std::size_t> count_by_state() const;
  std::map<std::string, std::uint64_t> bytes_by_owner() const;
  JobFolder folder(std::int64_t id) const { return JobFolder(folder_ / name_of(id)); }
  /// A name for its folder, and on a cluster; and the way back.
  std::string name_of(std::int64_t id) const { return prefix_ + std::to_string(id); }
  std::optional<std::int64_t> id_of(std::string_view name) const;

  /// The job that its owner has submitted under the same key. Throws a Conflict if that differs.
  std::optional<Job> find_repeat(const Job& job) const;
  /// Returns the job, and whether it is new. Throws Busy if there are too many, in all or, if
  /// `is_limited`, of its owner's.
  std::pair<Job, bool> submit(Job job, std::string_view archive,
                              const std::vector<scene::Camera>& cameras, bool is_limited);
  Job cancel(std::int64_t id);
  Job retry(std::int64_t id);
  Job set_priority(std::int64_t id, int priority);
  void remove(std::int64_t id);
  /// Cancels a person's jobs and gives them to another, without waiting for the disk.
  void disown(const std::string& person, const std::string& heir);
  /// Makes that last.
  void store_disowned();
  /// Removes the jobs whose time is up.
  void expire(std::int64_t now);

  // For executors. The pictures on disk are the truth, so what these fail to store is found again.

  /// Takes the next job, which is then the caller's until `release`. It passes over those who have
  /// `most_each` jobs taken.
  std::optional<Job> claim(const std::stop_token& stop, std::chrono::milliseconds longest,
                           std::size_t most_each = SIZE_MAX);
  void release(std::int64_t id);
  /// `cancelled` for one that is gone.
  State state_of(std::int64_t id) const;
  /// Whether a claimed job should give way to one that waits.
  bool should_yield(std::int64_t id) const;
  /// Looks in its folder, and returns the frames that it lacks. With none, the job is done.
  std::vector<int> check_frames(const Job& job);
  void note_progress(std::int64_t id, double frame_progress, const std::string& waiting_for);
  /// The job fails once one frame has used up its retries. Frame 0 fails it at once.
  void note_failure(std::int64_t id, int frame, const std::string& cause);

 private:
  struct Claim {
    Stopwatch age;
    /// How far it was at two times. Its pace is measured from the earlier.
    std::deque<std::pair<Stopwatch, double>> marks;
  };
  using Change = std::function<void(Job&)>;

  /// Stores the change, and then shows it. An exception from it changes nothing.
  Job change(std::int64_t id, const Change& make);
  /// The same if the job is running; it is shown even if it cannot be stored.
  void change_running(std::int64_t id, const Change& make);
  void show(Job job);
  void estimate(Job& job);
  const Job* next(std::size_t most_each) const;
  void set_aside_unknown_folders() const;
  void require_room(const Job& job, bool is_limited) const;

  std::filesystem::path folder_;
  std::chrono::days life_;
  QuotaCheck check_quota_;
  std::mutex store_mutex_;  ///< Held throughout a change, and taken before the other.
  JobStore store_;
  std::string prefix_;
  std::set<std::int64_t> disowned_;  ///< And not yet stored.

  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  std::map<std::int64_t, Job> jobs_;
  std::map<std::int64_t, Claim> claims_;
  std::map<std::int64_t, std::map<int, int>> failures_;  ///< By job and frame.
  std::map<std::string, std::int64_t> turns_;            ///< When each owner last had one.
  std::int64_t turn_ = 0;
};

}  // namespace burin::jobs
