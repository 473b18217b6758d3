#pragma once

#include <filesystem>
#include <mutex>
#include <optional>
#include <unordered_map>

#include "server/store/archive.hpp"
#include "server/store/errors.hpp"
#include "server/store/sharing.hpp"

namespace burin::store {

class Database;

/// What a list shows of a project without loading it.
struct Summary {
  std::string outline;  ///< JSON with its `name`, `objects` and `warnings`; empty with a fault.
  std::int64_t modified = 0;
  std::uintmax_t bytes = 0;
  bool has_thumbnail = false;
  std::optional<std::string> fault;
};

std::string outline_of(const sculpt::Document& document);

/// What one save knows from the one before, so that it need look only at what is new.
class SaveMemo {
 private:
  friend class ProjectFile;
  sculpt::Snapshot document_;  ///< It keeps the addresses below from being used again.
  std::unordered_map<const char*, BlobId> blobs_;
};

/// One project's SQLite file: its current document and its named versions, which share their blobs.
/// Any thread may use it. Every change reaches the disk whole or not at all, before it returns.
/// Functions throw StorageFailed or BadProject.
class ProjectFile {
 public:
  /// `id` names it in errors. A file that cannot be read gives a summary with a fault.
  ProjectFile(std::filesystem::path path, std::string id);
  /// Makes the file.
  ProjectFile(std::filesystem::path path, std::string id, const sculpt::Snapshot& document);

  /// Neither waits for the disk.
  Summary summary() const;
  std::shared_ptr<const Sharing> sharing() const;
  void change_sharing(const std::function<void(Sharing&)>& change);

  sculpt::Document load();
  void save(const sculpt::Snapshot& document, SaveMemo& memo);

  /// The oldest comes first.
  std::vector<Version> versions();
  /// Its id is chosen here.
  Version add_version(Version version, const sculpt::Document& document);
  /// Each throws NotFound if there is no such version.
  sculpt::Document load_version(std::int64_t id);
  void remove_version(std::int64_t id);

  /// Small things beside the document, such as the thumbnail. One that is absent is empty.
  std::string note(const std::string& key);
  void set_note(const std::string& key, std::string_view value);

  /// The file is about to go. Waits for what is under way, and makes all later calls throw
  /// NotFound.
  void retire();

 private:
  template <typename Work>
  auto with_database(const Work& work);
  sculpt::Document load_state(Database& database, std::int64_t state) const;
  void read_summary(Database& database);

  std::filesystem::path path_;
  std::string id_;
  std::mutex file_mutex_;
  bool is_retired_ = false;
  mutable std::mutex summary_mutex_;
  Summary summary_;
  std::shared_ptr<const Sharing> sharing_ = std::make_shared<const Sharing>();
};

}  // namespace burin::store
