#pragma once

#include <set>

#include "base/descriptor.hpp"
#include "server/store/project_file.hpp"

namespace burin::store {

inline constexpr const char* project_file_name = "project.sqlite";

/// A project in the bin.
struct Deleted {
  std::string project;  ///< The id that it had.
  std::int64_t time = 0;
  std::shared_ptr<ProjectFile> file;
};

/// The projects under a data folder, each in a folder named by its id. Any thread may use it.
class Library {
 public:
  /// Makes the folder if need be, and holds it against other servers. Throws an Error if one has
  /// it.
  explicit Library(const std::filesystem::path& data);

  std::map<std::string, std::shared_ptr<ProjectFile>> all() const;
  bool has(const std::string& id) const;
  /// Throws NotFound.
  std::shared_ptr<ProjectFile> find(const std::string& id) const;

  /// Stores a new project, which `complete` may add to before it appears. Its id is `wanted`, with
  /// a number if that is taken; it is returned.
  std::string add(const std::string& wanted, const sculpt::Snapshot& document,
                  const std::function<void(ProjectFile&)>& complete);
  /// Moves it to the bin.
  void remove(const std::string& id);

  /// By the names of their folders.
  std::map<std::string, Deleted> bin() const;
  /// Those of both kinds.
  std::vector<std::shared_ptr<ProjectFile>> files() const;
  /// Each throws NotFound. The first returns the project's id, which has a number if it was taken.
  std::string restore(const std::string& entry);
  void purge(const std::string& entry);
  /// Purges what has been in the bin for its time.
  void expire(std::int64_t now);

  const std::filesystem::path& data_folder() const { return folder_; }

 private:
  Deleted find_deleted(const std::string& entry) const;
  std::string free_id(const std::string& wanted) const;
  void enter(const std::string& id);

  std::filesystem::path folder_;
  Descriptor lock_;
  std::mutex
      change_mutex_;  ///< Held while a folder is renamed; the other never waits for the disk.
  mutable std::mutex mutex_;
  std::map<std::string, std::shared_ptr<ProjectFile>> files_;
  std::map<std::string, Deleted> bin_;
};

/// A place in a data folder's scratch folder, removed with all in it at the end.
struct Scratch {
  explicit Scratch(const std::filesystem::path& data);
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  std::filesystem::path path;
};

/// The ids of the projects that a name owns, and of those that are shared with it.
struct Holdings {
  void add(const std::string& id, const Sharing& sharing, const std::string& name);

  std::set<std::string> owned;
  std::set<std::string> shared;
};

/// Once the departures have been applied. It is for a process that does not hold the folder.
Holdings read_holdings(const std::filesystem::path& data, const std::string& name);

void make_data_folder(const std::filesystem::path& data);
/// For what root makes in a folder of the server's account, which must be able to use it.
void give_to_folders_owner(const std::filesystem::path& path);

/// Makes a folder's entries durable, or a file's bytes.
void sync_folder(const std::filesystem::path& folder);

}  // namespace burin::store
