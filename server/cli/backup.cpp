#include <fmt/format.h>
#include <spdlog/spdlog.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "base/digest.hpp"
#include "server/cli/commands.hpp"
#include "server/jobs/job_store.hpp"
#include "server/store/backup.hpp"
#include "server/store/disk_reserve.hpp"
#include "server/store/library.hpp"

namespace burin::cli {
namespace {

namespace fs = std::filesystem;

class Backup {
 public:
  Backup(const BackupOptions& options, fs::path copy) : options_(options), copy_(std::move(copy)) {}

  /// Returns a sentence for each thing that is not sound in the copy.
  std::vector<std::string> make() {
    store::make_data_folder(copy_);
    // A removal is noted among the people until the projects and jobs have it, so those come later.
    // A job is done only once its frames are there, so those come later too.
    for (const char* name : {"people.sqlite", "jobs.sqlite"}) copy_database(name);
    // A project may move to the bin or back meanwhile.
    for (const char* folder : {"projects", "bin", "projects"}) copy_projects(folder);
    if (exists(data_ / demo_mark)) copy_checked(data_ / demo_mark, copy_ / demo_mark);
    if (faults_.empty() || exists(copy_ / "jobs.sqlite")) copy_jobs();
    return faults_;
  }

  int projects() const { return projects_; }

 private:
  /// What cannot be copied soundly is copied as it is, as a part of it may yet be saved.
  void attempt(const fs::path& file, const std::function<void()>& copy) {
    std::error_code error;
    if (const std::uintmax_t bytes = file_size(data_ / file, error); !error) require_space(bytes);
    try {
      copy();
    } catch (const Error& fault) {
      fs::remove(copy_ / file, error);
      if (!exists((data_ / file).parent_path(), error) && !error) {
        fs::remove((copy_ / file).parent_path(), error);
        return;
      }
      fs::copy_file(data_ / file, copy_ / file, error);
      faults_.push_back(fmt::format("{}: {}", file.string(), fault.what()));
    }
  }

  void require_space(std::uintmax_t bytes) const {
    const store::DiskSpace space = store::disk_space(copy_);
    struct stat from {};
    struct stat to {};
    const bool shares_disk = stat(data_.c_str(), &from) == 0 && stat(copy_.c_str(), &to) == 0 &&
                             from.st_dev == to.st_dev;
    if (space.free_bytes < bytes + (shares_disk ? space.reserve_bytes : 0))
      throw Error("-o {}: the disk has no room for the backup", options_.output);
  }

  void copy_database(const char* name) {
    if (exists(data_ / name))
      attempt(name, [&] { store::back_up_database(data_ / name, copy_ / name); });
  }

  void copy_projects(const fs::path& folder) {
    if (!exists(data_ / folder)) return;
    for (const fs::directory_entry& entry : fs::directory_iterator(data_ / folder)) {
      const fs::path file = folder / entry.path().filename() / store::project_file_name;
      if (!entry.is_directory() || !fs::create_directory((copy_ / file).parent_path())) continue;
      attempt(file, [&] {
        store::back_up_project(data_ / file, copy_ / file);
        ++projects_;
      });
    }
  }

  void copy_checked(const fs::path& from, const fs::path& to) {
    struct stat status {};
    if (stat(from.c_str(), &status) != 0 && errno == ENOENT) return;
    // Jobs of one scene share its file.
    std::error_code error;
    if (status.st_nlink > 1) {
      const auto [first, is_new] = shared_files_.try_emplace(status.st_ino, to);
      if (!is_new) fs::create_hard_link(first->second, to, error);
      if (!is_new && !error) return;
    }
    require_space(status.st_size);
    fs::copy_file(from, to, error);
    if (!error && file_digest(from) == file_digest(to)) return;
    // A job that is under way replaces its preview and adds to its logs.
    struct stat later {};
    if (stat(from.c_str(), &later) != 0
            ? errno == ENOENT
            : later.st_ino != status.st_ino || later.st_size != status.st_size)
      return;
    faults_.push_back(
        fmt::format("{}: {}", from.string(), error ? error.message() : "its copy differs"));
  }

  void copy_tree(const fs::path& from, const fs::path& to) {
    fs::create_directories(to);
    std::error_code error;
    for (fs::directory_iterator entry(from, error); entry != fs::directory_iterator();
         entry.increment(error)) {
      const fs::path name = entry->path().filename();
      if (entry->is_directory(error)) {
        copy_tree(from / name, to / name);
      } else if (!name.string().ends_with('~')) {
        copy_checked(from / name, to / name);
      }
    }
    if (error && error != std::errc::no_such_file_or_directory)
      faults_.push_back(fmt::format("{}: {}", from.string(), error.message()));
  }

  void copy_jobs() {
    if (!exists(copy_ / "jobs.sqlite")) return;
    const fs::path folder =
        options_.job_folder.empty() ? data_ / "jobs" : fs::path(options_.job_folder);
    std::vector<std::string> names;
    try {
      jobs::JobStore store(copy_);
      for (const jobs::Job& job : store.take_jobs())
        names.push_back(store.name_prefix() + std::to_string(job.id));
    } catch (const Error& error) {
      faults_.emplace_back(error.what());
    }
    const auto missing =
        std::erase_if(names, [&](const auto& name) { return !exists(folder / name); });
    if (missing > 0)
      spdlog::warn(
          "{} jobs have no folder in {}; if the server has a --job-folder, pass it here too",
          missing, folder.string());
    if (exists(folder / jobs::set_aside_name)) names.emplace_back(jobs::set_aside_name);
    for (const std::string& name : names) copy_tree(folder / name, copy_ / "jobs" / name);
  }

  const BackupOptions& options_;
  fs::path data_ = options_.data;
  fs::path copy_;
  std::map<ino_t, fs::path> shared_files_;
  std::vector<std::string> faults_;
  int projects_ = 0;
};

}  // namespace

void back_up(const BackupOptions& options) {
  if (!fs::is_directory(fs::path(options.data) / "projects"))
    throw Error("--data {}: this is no data folder of Burin's", options.data);
  const fs::path output = fs::weakly_canonical(fs::absolute(options.output) / "x").parent_path();
  if (exists(output) && !(is_directory(output) && fs::is_empty(output)))
    throw Error("-o {}: it is there already; name a new or empty folder", options.output);
  if ((output / "").string().starts_with((fs::canonical(options.data) / "").string()))
    throw Error("-o {}: it lies inside the data folder; name another place", options.output);
  setpriority(PRIO_PROCESS, 0, 10);

  // A backup that was cut off must not look like a data folder.
  store::make_data_folder(output);
  for (const char* name : {"projects", "bin"}) fs::remove(output / name);
  const fs::path draft = output / "unfinished";
  Backup backup(options, draft);
  std::vector<std::string> faults;
  try {
    faults = backup.make();
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(draft))
      store::sync_folder(entry.path());
  } catch (...) {
    std::error_code ignored;
    fs::remove_all(draft, ignored);
    throw;
  }
  for (const fs::path& entry : std::vector<fs::path>(fs::directory_iterator(draft), {}))
    fs::rename(entry, output / entry.filename());
  fs::remove(draft);
  store::sync_folder(output);
  if (!faults.empty())
    throw Error("the backup in {} is sound but for these: {}", options.output,
                fmt::join(faults, "; "));
  spdlog::info("wrote and checked {}, with {} projects", options.output, backup.projects());
}

}  // namespace burin::cli
