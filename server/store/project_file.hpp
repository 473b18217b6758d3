#pragma once

#include <filesystem>
#include <mutex>
#include <optional>

#include "server/store/archive.hpp"
#include "server/store/errors.hpp"
#include "server/store/sharing.hpp"
#include "server/store/states.hpp"

namespace burin::store {

/// What a list shows of a project without loading it.
struct Summary {
  std::string outline;  ///< JSON with its `name`, `objects` and `warnings`; empty with a fault.
  std::int64_t modified = 0;
  std::uintmax_t bytes = 0;
  bool has_thumbnail = false;
  std::optional<std::string> fault;
};

std::string outline_of(const sculpt::Document& document);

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
  /// Has the change count at once, without waiting for the disk. `store_sharing` makes it last.
  void amend_sharing(const std::function<void(Sharing&)>& change);
  void store_sharing();

  sculpt::Document load();
  SavedWork load_work();
  void save(const sculpt::Snapshot& document, SaveMemo& memo,
            const std::vector<sculpt::KeptStep>& steps = {});

  /// What `serve` made of its files, and the note that says which they were.
  void set_import(const sculpt::Document& document, std::string_view source);
  std::optional<sculpt::Document> load_import();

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

  /// Waits for what is under way, and has `take_away` move or remove the file. Unless that throws,
  /// all later calls throw NotFound.
  void retire(const std::function<void()>& take_away);

 private:
  template <typename Work>
  auto with_database(const Work& work);
  void read_summary(Database& database);

  std::filesystem::path path_;
  std::string id_;
  std::mutex file_mutex_;
  bool is_retired_ = false;
  std::shared_ptr<const Sharing> stored_sharing_;  ///< Null until the file has been read.
  mutable std::mutex summary_mutex_;
  Summary summary_;
  std::shared_ptr<const Sharing> sharing_ = std::make_shared<const Sharing>();
};

}  // namespace burin::store
