#include "server/store/library.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "base/digest.hpp"
#include "base/limits.hpp"

namespace burin::store {
namespace {

namespace fs = std::filesystem;

constexpr const char* file_name = "project.sqlite";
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
  if (!error && fs::create_directory(data / "projects", error))
    give_to_folders_owner(data / "projects");
  if (error) throw Error("--data {}: cannot make the folder: {}", data.string(), error.message());
}

void give_to_folders_owner(const fs::path& path) {
  struct stat folder {};
  if (geteuid() != 0 || stat(fs::absolute(path).parent_path().c_str(), &folder) != 0) return;
  if (lchown(path.c_str(), folder.st_uid, folder.st_gid) != 0)
    throw Error("{}: cannot set its owner: {}", path.string(), system_message());
}

void sync_folder(const fs::path& folder) {
  const Descriptor entries(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!entries || fsync(entries.get()) != 0)
    throw StorageFailed("the server's disk failed: {}", system_message());
}

std::string id_for(std::string_view name) {
  std::string id;
  for (const unsigned char letter : name.substr(0, 60)) {
    if (letter < 128 && std::isalnum(letter) != 0) {
      id += static_cast<char>(std::tolower(letter));
    } else if (!id.empty() && id.back() != '-') {
      id += '-';
    }
  }
  if (id.ends_with('-')) id.pop_back();
  return id.empty() ? "project" : id;
}

Library::Library(const fs::path& data) : folder_(data), lock_(lock_folder(data)) {
  std::error_code ignored;
  fs::remove_all(data / scratch_name, ignored);
  for (const fs::directory_entry& entry : fs::directory_iterator(data / "projects")) {
    const std::string id = entry.path().filename();
    if (entry.is_directory(ignored))
      files_[id] = std::make_shared<ProjectFile>(entry.path() / file_name, id);
  }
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
  if (all().size() >= limits::projects)
    throw sculpt::BadEdit("the server has {} projects; delete some", limits::projects);
  const Scratch scratch(folder_);
  ProjectFile draft(scratch.path / file_name, wanted, document);
  complete(draft);

  const std::lock_guard changing(change_mutex_);
  std::string id = wanted;
  for (int copy = 2; has(id); ++copy) id = fmt::format("{}-{}", wanted, copy);
  const fs::path home = folder_ / "projects" / id;
  std::error_code error;
  fs::rename(scratch.path, home, error);
  check(error);
  {
    const auto file = std::make_shared<ProjectFile>(home / file_name, id);
    const std::lock_guard lock(mutex_);
    files_[id] = file;
  }
  sync_folder(home.parent_path());
  return id;
}

void Library::remove(const std::string& id) {
  const std::lock_guard changing(change_mutex_);
  const std::shared_ptr<ProjectFile> file = find(id);
  // Deleting is how room is made on a full disk, so it must need none: the file goes first.
  const fs::path home = folder_ / "projects" / id;
  std::error_code error;
  fs::remove(home / file_name, error);
  check(error);
  file->retire();
  fs::remove_all(home, error);
  const std::lock_guard lock(mutex_);
  files_.erase(id);
}

}  // namespace burin::store
