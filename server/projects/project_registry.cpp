#include "server/projects/project_registry.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "base/json_reader.hpp"

namespace burin::projects {
namespace {

/// Keeps others off a project while the lock is let go for slow work on it.
class Claim {
 public:
  Claim(std::unique_lock<std::mutex>& lock, std::condition_variable& settled,
        std::set<std::string>& changing, const std::string& id)
      : lock_(lock), settled_(settled), changing_(changing), id_(id) {
    settled.wait(lock, [&] { return !changing.contains(id); });
    changing.insert(id);
  }
  ~Claim() {
    if (!lock_) lock_.lock();
    changing_.erase(id_);
    settled_.notify_all();
  }
  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;

 private:
  std::unique_lock<std::mutex>& lock_;
  std::condition_variable& settled_;
  std::set<std::string>& changing_;
  const std::string& id_;
};

}  // namespace

std::shared_ptr<OpenProject> ProjectRegistry::find_open(const std::string& id) {
  const std::lock_guard lock(mutex_);
  const auto found = open_.find(id);
  return found == open_.end() ? nullptr : found->second.open_project;
}

std::shared_ptr<OpenProject> ProjectRegistry::open(const std::string& id) {
  close_idle();
  std::unique_lock lock(mutex_);
  const Claim claim(lock, settled_, changing_, id);
  if (!open_.contains(id)) {
    if (open_.size() + changing_.size() > limits::open_projects)
      throw Busy("{} projects are open; try again later", limits::open_projects);
    lock.unlock();
    auto open_project = std::make_shared<OpenProject>(id, library_.find(id), overrides_);
    lock.lock();
    open_[id].open_project = std::move(open_project);
  }
  open_[id].since_use = {};
  return open_[id].open_project;
}

std::vector<std::shared_ptr<OpenProject>> ProjectRegistry::all_open() {
  const std::lock_guard lock(mutex_);
  std::vector<std::shared_ptr<OpenProject>> all;
  for (const auto& [id, entry] : open_) all.push_back(entry.open_project);
  return all;
}

void ProjectRegistry::remove(const std::string& id) {
  std::shared_ptr<OpenProject> open_project;
  std::unique_lock lock(mutex_);
  const Claim claim(lock, settled_, changing_, id);
  lock.unlock();
  if (const std::shared_ptr<OpenProject> in_use = find_open(id)) {
    in_use->lock().save();
    in_use->saver().flush();
  }
  library_.remove(id);
  lock.lock();
  if (const auto entry = open_.extract(id)) open_project = entry.mapped().open_project;
  if (open_project) open_project->close();
}

std::vector<const ProjectRegistry::Open*> ProjectRegistry::find_idle() {
  std::vector<const Open*> idle;
  for (auto& [id, entry] : open_) {
    const store::Saver::Progress progress = entry.open_project->saver().progress();
    if (id == served_ || entry.open_project.use_count() > 1 || progress.durable < progress.wanted) {
      entry.since_use = {};
    } else {
      idle.push_back(&entry);
    }
  }
  std::ranges::sort(
      idle, {}, [](const Open* entry) { return -entry->since_use.started().time_since_epoch(); });
  return idle;
}

void ProjectRegistry::close_idle() {
  std::vector<std::shared_ptr<OpenProject>> closed;  // They go after the lock.
  const std::lock_guard lock(mutex_);
  const std::vector<const Open*> idle = find_idle();
  for (std::size_t i = 0; i < idle.size(); ++i) {
    if (i >= limits::idle_projects || idle[i]->since_use.elapsed() > limits::idle_project)
      closed.push_back(idle[i]->open_project);
  }
  for (const auto& open_project : closed) open_.erase(open_project->id());
}

bool ProjectRegistry::shed() {
  std::shared_ptr<OpenProject> closed;  // It goes after the lock.
  std::unique_lock lock(mutex_);
  for (const Open* entry : find_idle()) {
    // One that refines a draft has a thread at work, which may be the very one that calls.
    const auto held = entry->open_project->try_lock();
    if (held && !held->project().is_draft()) closed = entry->open_project;
  }
  if (closed) return open_.erase(closed->id()) > 0;

  // No reference to a project is taken, as this thread must not be the one that closes it.
  OpenProject* largest = nullptr;
  std::size_t most = 0;
  for (const auto& [id, entry] : open_) {
    const std::size_t bytes = entry.open_project->history().spare_bytes();
    if (bytes > most) std::tie(largest, most) = std::pair(entry.open_project.get(), bytes);
  }
  if (!largest) return false;
  spdlog::info("short of memory, project {} forgets its oldest undo steps",
               in_quotes(largest->id()));
  largest->history().shed(most / 4 + 1);
  return true;
}

std::vector<std::string> ProjectRegistry::flush() {
  std::unique_lock lock(mutex_);
  const std::map<std::string, Open> all = open_;
  lock.unlock();
  for (const auto& [id, entry] : all) entry.open_project->lock().save();
  std::vector<std::string> faults;
  for (const auto& [id, entry] : all) {
    const store::Saver::Progress progress = entry.open_project->saver().flush();
    if (progress.durable < progress.wanted)
      faults.push_back(fmt::format("the latest changes to {} are not saved: {}", in_quotes(id),
                                   progress.fault.value_or("")));
  }
  return faults;
}

}  // namespace burin::projects
