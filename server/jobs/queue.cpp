#include "server/jobs/queue.hpp"

#include <spdlog/spdlog.h>

#include <charconv>
#include <ctime>
#include <nlohmann/json.hpp>

#include "base/digest.hpp"
#include "base/limits.hpp"
#include "base/log.hpp"
#include "server/store/disk_reserve.hpp"
#include "server/store/library.hpp"

namespace burin::jobs {
namespace {

namespace fs = std::filesystem;

/// A job's pace is that of its last stretch of this time and progress, or of up to twice as much.
constexpr std::chrono::seconds pace_time{5};
constexpr double pace_frames = 0.02;

void end(Job& job, State state) {
  job.state = state;
  job.finished = std::time(nullptr);
}

void discard(const JobFolder& folder) {
  std::error_code ignored;
  fs::remove_all(folder.path(), ignored);
}

}  // namespace

Queue::Queue(const fs::path& data, const QueueOptions& options, QuotaCheck check_quota)
    : folder_(fs::absolute(options.folder.empty() ? data / "jobs" : options.folder)),
      life_(options.days),
      check_quota_(std::move(check_quota)),
      store_(data),
      prefix_(store_.name_prefix()) {
  for (Job& job : store_.take_jobs()) {
    if (job.state == State::running) job.state = State::queued;
    if (job.bytes == 0) job.bytes = folder(job.id).bytes();
    show(std::move(job));
  }
  std::error_code error;
  fs::create_directories(folder_, error);
  if (error) throw Error("{}: cannot make the folder: {}", folder_.string(), error.message());
  set_aside_unknown_folders();
}

/// They may be the results of jobs that came after the backup which `jobs.sqlite` is from.
void Queue::set_aside_unknown_folders() const {
  for (const fs::path& path : std::vector<fs::path>(fs::directory_iterator(folder_), {})) {
    const std::string name = path.filename();
    if (name.starts_with(prefix_ + "draft-")) discard(JobFolder(path));
    if (!id_of(name) || jobs_.contains(id_of(name).value_or(0))) continue;
    fs::path place = folder_ / set_aside_name / name;
    for (int copy = 2; exists(place); ++copy)
      place.replace_filename(fmt::format("{}-{}", name, copy));
    std::error_code error;
    fs::create_directory(place.parent_path(), error);
    if (!error) fs::rename(path, place, error);
    if (error) throw Error("{}: cannot set it aside: {}", path.string(), error.message());
    spdlog::warn("jobs.sqlite does not know the job in {}, so that folder is set aside as {}", name,
                 place.string());
  }
}

std::optional<std::int64_t> Queue::id_of(std::string_view name) const {
  std::int64_t id = 0;
  const bool is_own =
      name.starts_with(prefix_) &&
      std::from_chars(name.begin() + prefix_.size(), name.end(), id).ptr == name.end();
  return is_own ? std::optional(id) : std::nullopt;
}

Job Queue::find(std::int64_t id) const {
  const std::lock_guard lock(mutex_);
  if (!jobs_.contains(id)) throw NotFound("no_job", "there is no job {}", id);
  return jobs_.at(id);
}

std::vector<Job> Queue::list(const std::function<bool(const Job&)>& fits, std::int64_t before,
                             std::size_t count) const {
  const std::lock_guard lock(mutex_);
  std::vector<Job> found;
  for (auto entry = std::reverse_iterator(jobs_.lower_bound(before));
       entry != jobs_.rend() && found.size() < count; ++entry) {
    if (fits(entry->second)) found.push_back(entry->second);
  }
  return found;
}

std::vector<std::size_t> Queue::count_by_state() const {
  const std::lock_guard lock(mutex_);
  std::vector<std::size_t> counts(state_names.size());
  for (const auto& [id, job] : jobs_) ++counts[static_cast<std::size_t>(job.state)];
  return counts;
}

std::map<std::string, std::uint64_t> Queue::bytes_by_owner() const {
  const std::lock_guard lock(mutex_);
  std::map<std::string, std::uint64_t> sums;
  for (const auto& [id, job] : jobs_) sums[job.owner] += job.bytes;
  return sums;
}

std::optional<Job> Queue::find_repeat(const Job& job) const {
  if (job.key.empty()) return std::nullopt;
  const std::vector<Job> same =
      list([&](const Job& other) { return other.key == job.key && other.owner == job.owner; },
           INT64_MAX, 1);
  if (same.empty()) return std::nullopt;
  if (same[0].request_digest != job.request_digest)
    throw Conflict("key_reused",
                   fmt::format("job {} has this Idempotency-Key, and other settings", same[0].id));
  return same[0];
}

void Queue::require_room(const Job& job, bool is_limited) const {
  const std::lock_guard lock(mutex_);
  const auto own = std::ranges::count_if(
      jobs_, [&](const auto& entry) { return entry.second.owner == job.owner; });
  if (jobs_.size() >= limits::jobs ||
      (is_limited && static_cast<double>(own) >= limits::fair_share * limits::jobs))
    throw Busy("the server keeps {} jobs, and {} are yours; remove some", jobs_.size(), own);
}

std::pair<Job, bool> Queue::submit(Job job, std::string_view archive,
                                   const std::vector<scene::Camera>& cameras, bool is_limited) {
  require_room(job, is_limited);
  store::require_disk_space(folder_, archive.size());
  if (check_quota_) check_quota_(job.owner, archive.size());
  job.scene_digest = to_hex(digest(archive));
  job.frames = static_cast<int>(cameras.size());
  job.created = std::time(nullptr);
  const std::vector<Job> twins =
      list([&](const Job& other) { return other.scene_digest == job.scene_digest; }, INT64_MAX, 1);
  JobFolder made(folder_ / (prefix_ + "draft-" + random_token()));
  try {
    made.create(archive, twins.empty() ? "" : folder(twins[0].id).scene(), cameras);
    job.bytes = made.bytes();
    const std::lock_guard storing(store_mutex_);
    if (const std::optional<Job> first = find_repeat(job)) {
      discard(made);
      return {*first, false};
    }
    store_.add(job, [&] {
      std::error_code error;
      fs::rename(made.path(), folder(job.id).path(), error);
      if (error) throw store::StorageFailed("the server cannot keep the job: {}", error.message());
      made = folder(job.id);
      store::sync_folder(folder_);
    });
    show(job);
  } catch (...) {
    discard(made);
    throw;
  }
  log_event("job_submitted", {{"job", job.id}, {"person", job.owner}, {"frames", job.frames}});
  return {job, true};
}

void Queue::show(Job job) {
  job.has_preview = folder(job.id).has_preview();
  job.expires = job.has_ended() ? job.finished + std::chrono::seconds(life_).count() : 0;
  if (job.state != State::running) {
    job.frame_progress = 0;
    job.seconds_left.reset();
    job.waiting_for.clear();
  }
  const std::lock_guard lock(mutex_);
  if (job.has_ended()) failures_.erase(job.id);
  estimate(job);
  if (job.has_ended() && jobs_.contains(job.id) && !jobs_[job.id].has_ended()) {
    log_event("job_ended", {{"job", job.id},
                            {"state", state_names[static_cast<std::size_t>(job.state)]},
                            {"error", job.error}});
  }
  const std::int64_t id = job.id;
  jobs_[id] = std::move(job);
  changed_.notify_all();
}

void Queue::estimate(Job& job) {
  if (job.state != State::running || !claims_.contains(job.id) || job.progress() == 0) return;
  auto& marks = claims_[job.id].marks;
  if (marks.empty() || (marks.back().first.elapsed() > pace_time &&
                        (job.progress() - marks.back().second) * job.frames > pace_frames))
    marks.emplace_back(Stopwatch(), job.progress());
  if (marks.size() > 2) marks.pop_front();
  if (const double made = job.progress() - marks[0].second; made > 0)
    job.seconds_left = (1 - job.progress()) / made * marks[0].first.milliseconds() / 1000;
}

Job Queue::change(std::int64_t id, const Change& make) {
  const std::lock_guard storing(store_mutex_);
  Job job = find(id);
  make(job);
  store_.update(job);
  show(job);
  return find(id);
}

void Queue::change_running(std::int64_t id, const Change& make) {
  const std::lock_guard storing(store_mutex_);
  if (state_of(id) != State::running) return;
  Job job = find(id);
  make(job);
  try {
    store_.update(job);
  } catch (const Error& error) {
    spdlog::warn("the state of job {} was not stored: {}", id, error.what());
  }
  show(job);
}

Job Queue::cancel(std::int64_t id) {
  return change(id, [&](Job& job) {
    if (job.has_ended()) return;
    job.frames_done = job.frames - static_cast<int>(folder(id).missing_frames(job).size());
    end(job, State::cancelled);
  });
}

Job Queue::retry(std::int64_t id) {
  return change(id, [&](Job& job) {
    const JobFolder files = folder(id);
    job.frames_done = job.frames - static_cast<int>(files.missing_frames(job).size());
    if (!job.has_ended() || (job.state == State::done && job.frames_done == job.frames))
      throw Conflict(
          "bad_state",
          fmt::format("job {} has neither failed nor been cancelled, and has lost no frames", id));
    std::error_code error;
    if (!exists(files.scene(), error))
      throw Conflict("bad_state", fmt::format("the scene of job {} is gone; submit it anew", id));
    for (const char* name : {"frames", "runs"}) fs::create_directory(files.path() / name, error);
    job.state = State::queued;
    job.finished = 0;
    job.error.clear();
  });
}

Job Queue::set_priority(std::int64_t id, int priority) {
  return change(id, [&](Job& job) { job.priority = priority; });
}

void Queue::remove(std::int64_t id) {
  {
    const std::lock_guard storing(store_mutex_);
    find(id);
    // Removing is how room is made on a full disk, so the folder goes first.
    discard(folder(id));
    store_.remove(id);
    const std::lock_guard lock(mutex_);
    jobs_.erase(id);
    failures_.erase(id);
  }
  discard(folder(id));  // What a renderer has written meanwhile.
}

void Queue::disown(const std::string& person, const std::string& heir) {
  const std::lock_guard storing(store_mutex_);
  for (Job& job :
       list([&](const Job& each) { return each.owner == person; }, INT64_MAX, SIZE_MAX)) {
    job.owner = heir;
    job.key.clear();
    if (!job.has_ended()) end(job, State::cancelled);
    disowned_.insert(job.id);
    show(std::move(job));
  }
}

void Queue::store_disowned() {
  const std::lock_guard storing(store_mutex_);
  for (const Job& job :
       list([&](const Job& each) { return disowned_.contains(each.id); }, INT64_MAX, SIZE_MAX)) {
    store_.update(job);
    disowned_.erase(job.id);
  }
}

void Queue::expire(std::int64_t now) {
  const auto is_due = [&](const Job& job) { return job.has_ended() && job.expires <= now; };
  try {
    for (const Job& job : list(is_due, INT64_MAX, limits::jobs_per_page)) remove(job.id);
  } catch (const Error& error) {
    spdlog::warn("an old job was not removed: {}", error.what());
  }
}

const Job* Queue::next(std::size_t most_each) const {
  std::map<std::string, std::size_t> taken;
  for (const auto& [id, claim] : claims_) {
    if (jobs_.contains(id)) ++taken[jobs_.at(id).owner];
  }
  const auto place = [&](const Job& job) {
    const auto turn = turns_.find(job.owner);
    return std::pair(turn == turns_.end() ? 0 : turn->second, -job.priority);
  };
  const Job* best = nullptr;
  for (const auto& [id, job] : jobs_) {
    if (job.state == State::queued && !claims_.contains(id) && taken[job.owner] < most_each &&
        (!best || place(job) < place(*best)))
      best = &job;
  }
  return best;
}

std::optional<Job> Queue::claim(const std::stop_token& stop, std::chrono::milliseconds longest,
                                std::size_t most_each) {
  {
    std::unique_lock lock(mutex_);
    if (!changed_.wait_for(lock, stop, longest, [&] { return next(most_each) != nullptr; }))
      return std::nullopt;
  }
  const std::lock_guard storing(store_mutex_);
  const std::lock_guard lock(mutex_);
  const Job* found = stop.stop_requested() ? nullptr : next(most_each);
  if (!found) return std::nullopt;
  Job& job = jobs_[found->id];
  job.state = State::running;
  if (job.started == 0) job.started = std::time(nullptr);
  claims_[job.id] = {};
  turns_[job.owner] = ++turn_;
  return job;
}

void Queue::release(std::int64_t id) {
  change_running(id, [](Job& job) { job.state = State::queued; });
  const std::lock_guard lock(mutex_);
  claims_.erase(id);
  changed_.notify_all();
}

State Queue::state_of(std::int64_t id) const {
  const std::lock_guard lock(mutex_);
  return jobs_.contains(id) ? jobs_.at(id).state : State::cancelled;
}

bool Queue::should_yield(std::int64_t id) const {
  const std::lock_guard lock(mutex_);
  if (!jobs_.contains(id)) return false;
  const Job& own = jobs_.at(id);
  const bool turn_is_over = claims_.at(id).age.elapsed() > limits::job_turn;
  return std::ranges::any_of(jobs_, [&](const auto& entry) {
    const Job& other = entry.second;
    return other.state == State::queued &&
           (other.owner == own.owner ? other.priority > own.priority : turn_is_over);
  });
}

std::vector<int> Queue::check_frames(const Job& job) {
  std::vector<int> missing = folder(job.id).missing_frames(job);
  const int done = job.frames - static_cast<int>(missing.size());
  if (std::unique_lock lock(mutex_);
      !missing.empty() && jobs_.contains(job.id) && jobs_[job.id].frames_done == done)
    return missing;
  try {
    store::sync_folder(folder(job.id).picture({}));
  } catch (const Error& error) {
    spdlog::debug("the frames of job {} may not be on disk: {}", job.id, error.what());
  }
  const std::uint64_t bytes = folder(job.id).bytes();
  change_running(job.id, [&](Job& changed) {
    changed.bytes = bytes;
    changed.frames_done = done;
    changed.frame_progress = 0;
    if (!missing.empty()) return;
    changed.error.clear();
    end(changed, State::done);
  });
  try {
    if (check_quota_ && !missing.empty()) check_quota_(job.owner, 0);
  } catch (const Error& error) {
    note_failure(job.id, 0, error.what());
  }
  return missing;
}

void Queue::note_progress(std::int64_t id, double frame_progress, const std::string& waiting_for) {
  const bool has_preview = folder(id).has_preview();
  const std::lock_guard lock(mutex_);
  if (!jobs_.contains(id) || jobs_[id].state != State::running) return;
  Job& job = jobs_[id];
  job.waiting_for = waiting_for;
  job.has_preview = has_preview;
  // With nothing under way, nobody knows how long the wait is.
  if (!waiting_for.empty() && frame_progress == 0) job.seconds_left.reset();
  if (std::exchange(job.frame_progress, frame_progress) != frame_progress) estimate(job);
}

void Queue::note_failure(std::int64_t id, int frame, const std::string& cause) {
  change_running(id, [&](Job& job) {
    ++job.failures;
    job.error = frame == 0 ? cause : fmt::format("frame {}: {}", frame, cause);
    spdlog::warn("job {}: {}", id, job.error);
    const std::lock_guard lock(mutex_);
    if (frame == 0 || ++failures_[id][frame] > job.retries) end(job, State::failed);
  });
}

}  // namespace burin::jobs
