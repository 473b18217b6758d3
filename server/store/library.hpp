#pragma once

#include "base/descriptor.hpp"
#include "server/store/project_file.hpp"

namespace burin::store {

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
  void remove(const std::string& id);
  const std::filesystem::path& data_folder() const { return folder_; }

 private:
  std::filesystem::path folder_;
  Descriptor lock_;
  std::mutex
      change_mutex_;  ///< Held while a folder is renamed; the other never waits for the disk.
  mutable std::mutex mutex_;
  std::map<std::string, std::shared_ptr<ProjectFile>> files_;
};

/// A place in a data folder's scratch folder, removed with all in it at the end.
struct Scratch {
  explicit Scratch(const std::filesystem::path& data);
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  std::filesystem::path path;
};

/// An id for a project of this name: lower-case letters and digits, joined by hyphens.
std::string id_for(std::string_view name);

void make_data_folder(const std::filesystem::path& data);
/// For what root makes in a folder of the server's account, which must be able to use it.
void give_to_folders_owner(const std::filesystem::path& path);

/// Makes the folder's entries durable.
void sync_folder(const std::filesystem::path& folder);

}  // namespace burin::store
