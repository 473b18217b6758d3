#include "server/store/library.hpp"

#include <fcntl.h>
#include <spdlog/spdlog.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <charconv>
#include <ctime>

#include "base/digest.hpp"
#include "base/limits.hpp"
#include "server/store/disk_reserve.hpp"

namespace burin::store {
namespace {

namespace fs = std::filesystem;

/// Where projects are until they are whole.
constexpr const char* scratch_name = "scratch";

Descriptor lock_folder(const fs::path& data) {
  make_data_folder(data);
  Descriptor lock(open((data / "lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600));
  if (!lock) throw Error("--data {}: cannot write there: {}", data.string(), system_message());
  if (flock(lock.get(), LOCK_EX | LOCK_NB) != 0) {
    if (errno != EWOULDBLOCK)
      throw Error("--data {}: cannot lock the folder: {}", data.string(), system_message());
    throw Error("another server is using the data folder {}; stop it, or pass another --data",
                data.string());
  }
  return lock;
}

void check(const std::error_code& error) {
  if (error) throw StorageFailed("the server's disk failed: {}", error.message());
}

void move_folder(const fs::path& from, const fs::path& to) {
  std::error_code error;
  fs::rename(from, to, error);
  check(error);
}

}  // namespace

Scratch::Scratch(const fs::path& data) : path(data / scratch_name / random_token()) {
  std::error_code error;
  fs::create_directories(path, error);
  check(error);
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(path, ignored);
}

void make_data_folder(const fs::path& data) {
  std::error_code error;
  // Projects are their owners' own, so a folder made here is closed to other accounts.
  if (fs::create_directories(data, error)) fs::permissions(data, fs::perms::owner_all, error);
  for (const char* name : {"projects", "bin"}) {
    if (!error && fs::create_directory(data / name, error)) give_to_folders_owner(data / name);
  }
  if (error) throw Error("--data {}: cannot make the folder: {}", data.string(), error.message());
}

void give_to_folders_owner(const fs::path& path) {
  struct stat folder {};
  if (geteuid() != 0 || stat(fs::absolute(path).parent_path().c_str(), &folder) != 0) return;
  if (lchown(path.c_str(), folder.st_uid, folder.st_gid) != 0)
    throw Error("{}: cannot set its owner: {}", path.string(), system_message());
}

void sync_folder(const fs::path& folder) {
  const Descriptor entries(open(folder.c_str(), O_RDONLY | O_CLOEXEC));
  if (!entries || fsync(entries.get()) != 0)
    throw StorageFailed("the server's disk failed: {}", system_message());
}

void Holdings::add(const std::string& id, const Sharing& sharing, const std::string& name) {
  if (sharing.owner == name) {
    owned.insert(id);
  } else if (sharing.people.contains(name)) {
    shared.insert(id);
  }
}

Holdings read_holdings(const fs::path& data, const std::string& name) {
  const std::vector<Departure> departures = People(data).departures();
  Holdings holdings;
  std::error_code has_none;
  for (const fs::directory_entry& entry : fs::directory_iterator(data / "projects", has_none)) {
    Sharing sharing = *ProjectFile(entry.path() / project_file_name, "").sharing();
    for (const Departure& departure : departures) sharing.apply(departure);
    holdings.add(entry.path().filename(), sharing, name);
  }
  return holdings;
}

Library::Library(const fs::path& data) : folder_(data), lock_(lock_folder(data)) {
  std::error_code ignored;
  fs::remove_all(data / scratch_name, ignored);
  for (const fs::directory_entry& entry : fs::directory_iterator(data / "projects")) {
    if (entry.is_directory(ignored)) enter(entry.path().filename());
  }
  // Each is named TIME.TOKEN.ID.
  for (const fs::directory_entry& entry : fs::directory_iterator(data / "bin")) {
    const std::string name = entry.path().filename();
    Deleted deleted{name.substr(name.find('.', name.find('.') + 1) + 1)};
    if (std::from_chars(name.data(), name.data() + name.size(), deleted.time).ec != std::errc())
      continue;
    deleted.file = std::make_shared<ProjectFile>(entry.path() / project_file_name, deleted.project);
    bin_[name] = std::move(deleted);
  }
  set_room_aside(data);
}

void Library::enter(const std::string& id) {
  const auto file =
      std::make_shared<ProjectFile>(folder_ / "projects" / id / project_file_name, id);
  const std::lock_guard lock(mutex_);
  files_[id] = file;
}

std::string Library::free_id(const std::string& wanted) const {
  std::string id = wanted;
  for (int copy = 2; has(id); ++copy) id = fmt::format("{}-{}", wanted, copy);
  return id;
}

std::map<std::string, std::shared_ptr<ProjectFile>> Library::all() const {
  const std::lock_guard lock(mutex_);
  return files_;
}

bool Library::has(const std::string& id) const {
  const std::lock_guard lock(mutex_);
  return files_.contains(id);
}

std::shared_ptr<ProjectFile> Library::find(const std::string& id) const {
  const std::lock_guard lock(mutex_);
  if (!files_.contains(id)) throw NotFound("no_project", "there is no project \"{}\"", id);
  return files_.at(id);
}

std::string Library::add(const std::string& wanted, const sculpt::Snapshot& document,
                         const std::function<void(ProjectFile&)>& complete) {
  if (files().size() >= limits::projects)
    throw sculpt::BadEdit("the server has {} projects; delete some, and empty the bin",
                          limits::projects);
  const Scratch scratch(folder_);
  ProjectFile draft(scratch.path / project_file_name, wanted, document);
  complete(draft);

  const std::lock_guard changing(change_mutex_);
  std::string id = free_id(wanted);
  move_folder(scratch.path, folder_ / "projects" / id);
  enter(id);
  sync_folder(folder_ / "projects");
  return id;
}

void Library::remove(const std::string& id) {
  const std::lock_guard changing(change_mutex_);
  const std::shared_ptr<ProjectFile> file = find(id);
  Deleted deleted{id, std::time(nullptr)};
  const std::string entry = fmt::format("{}.{}.{}", deleted.time, random_token().substr(0, 8), id);
  const fs::path place = folder_ / "bin" / entry;
  with_room_set_aside(folder_, [&] {
    file->store_sharing();
    file->retire([&] { move_folder(folder_ / "projects" / id, place); });
  });
  deleted.file = std::make_shared<ProjectFile>(place / project_file_name, id);
  const std::lock_guard lock(mutex_);
  files_.erase(id);
  bin_[entry] = std::move(deleted);
}

std::map<std::string, Deleted> Library::bin() const {
  const std::lock_guard lock(mutex_);
  return bin_;
}

std::vector<std::shared_ptr<ProjectFile>> Library::files() const {
  const std::lock_guard lock(mutex_);
  std::vector<std::shared_ptr<ProjectFile>> every;
  for (const auto& [id, file] : files_) every.push_back(file);
  for (const auto& [entry, deleted] : bin_) every.push_back(deleted.file);
  return every;
}

Deleted Library::find_deleted(const std::string& entry) const {
  const std::lock_guard lock(mutex_);
  if (!bin_.contains(entry)) throw NotFound("not_found", "the bin has no \"{}\"", entry);
  return bin_.at(entry);
}

std::string Library::restore(const std::string& entry) {
  const std::lock_guard changing(change_mutex_);
  const Deleted deleted = find_deleted(entry);
  std::string id = free_id(deleted.project);
  deleted.file->store_sharing();
  deleted.file->retire([&] { move_folder(folder_ / "bin" / entry, folder_ / "projects" / id); });
  enter(id);
  {
    const std::lock_guard lock(mutex_);
    bin_.erase(entry);
  }
  sync_folder(folder_ / "projects");
  return id;
}

void Library::purge(const std::string& entry) {
  const std::lock_guard changing(change_mutex_);
  find_deleted(entry).file->retire([&] {
    std::error_code error;
    fs::remove_all(folder_ / "bin" / entry, error);
    check(error);
  });
  const std::lock_guard lock(mutex_);
  bin_.erase(entry);
}

void Library::expire(std::int64_t now) {
  for (const auto& [entry, deleted] : bin()) {
    try {
      if (deleted.time + std::chrono::seconds(limits::bin_life).count() <= now) purge(entry);
    } catch (const Error& error) {
      spdlog::warn("{} stays in the bin: {}", entry, error.what());
    }
  }
}

}  // namespace burin::store
