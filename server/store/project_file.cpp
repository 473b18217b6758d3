#include "server/store/project_file.hpp"

#include <nlohmann/json.hpp>

#include "base/json_reader.hpp"
#include "base/limits.hpp"
#include "server/sculpt/description.hpp"
#include "server/store/database.hpp"

namespace burin::store {
namespace {

// A blob lives for as long as some state uses it. Freed pages go back to the file system at once.
constexpr const char* schema = R"(
  PRAGMA auto_vacuum = FULL;
  BEGIN;
  CREATE TABLE blobs (id INTEGER PRIMARY KEY, digest BLOB NOT NULL UNIQUE, data BLOB NOT NULL);
  CREATE TABLE states (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL,
                       created INTEGER NOT NULL, manifest BLOB NOT NULL);
  CREATE TABLE uses (blob INTEGER, state INTEGER, PRIMARY KEY (blob, state)) WITHOUT ROWID;
  CREATE TABLE notes (key TEXT PRIMARY KEY, value BLOB NOT NULL);
  PRAGMA user_version = 3;
  COMMIT;)";
static_assert(format_version == 3);

std::shared_ptr<const Sharing> read_sharing(Database& database) {
  const std::string note = get_note(database, "sharing");
  try {
    return std::make_shared<const Sharing>(Sharing::parse(note));
  } catch (const Error& error) {
    throw BadProject("{}", error.what());
  }
}

void require_version(Database& database, std::int64_t id) {
  if (id <= current_state || !database.query("SELECT 1 FROM states WHERE id = ?", {id}).next())
    throw NotFound("no_version", "there is no version {}", id);
}

}  // namespace

std::string outline_of(const sculpt::Document& document) {
  return dump_json({{"name", document.name},
                    {"objects", sculpt::list_objects(document)},
                    {"warnings", document.warnings}});
}

/// The connection lasts for one call, so that a project at rest holds no file open.
template <typename Work>
auto ProjectFile::with_database(const Work& work) {
  const std::lock_guard lock(file_mutex_);
  if (is_retired_) throw NotFound("no_project", "project \"{}\" has been deleted", id_);
  const auto unusable = [&](const std::string& fault) {
    const std::lock_guard summary_lock(summary_mutex_);
    summary_.fault = fault;
    return BadProject("{}", fault);
  };
  const int format = declared_format(path_);
  if (format > format_version) {
    throw unusable(fmt::format(
        "project \"{}\" is stored in format {}, and this Burin reads format {}; upgrade Burin", id_,
        format, format_version));
  }
  try {
    if (format < 1) throw BadProject("its file is missing, or is no project");
    Database database(path_, false);
    if (!stored_sharing_) {
      stored_sharing_ = read_sharing(database);
      const std::lock_guard summary_lock(summary_mutex_);
      sharing_ = stored_sharing_;
    }
    return work(database);
  } catch (const BadProject& error) {
    throw unusable(
        fmt::format("project \"{}\" is damaged: {}. Restore its folder from a backup, or delete it",
                    id_, error.what()));
  }
}

ProjectFile::ProjectFile(std::filesystem::path path, std::string id)
    : path_(std::move(path)), id_(std::move(id)) {
  try {
    with_database([&](Database& database) { read_summary(database); });
  } catch (const Error& error) {
    summary_.fault = error.what();
  }
}

ProjectFile::ProjectFile(std::filesystem::path path, std::string id,
                         const sculpt::Snapshot& document)
    : path_(std::move(path)), id_(std::move(id)) {
  Database(path_, true).execute(schema);
  SaveMemo memo;
  save(document, memo);
}

void ProjectFile::read_summary(Database& database) {
  auto rows = database.query(
      "SELECT created, (SELECT value FROM notes WHERE key = 'outline'), EXISTS (SELECT 1 FROM "
      "notes WHERE key = 'thumbnail') "
      "FROM states WHERE id = ?",
      {current_state});
  if (!rows.next() || !nlohmann::json::parse(rows.bytes(1), nullptr, false).is_object())
    throw BadProject("its scene is missing");
  std::error_code error;
  const std::uintmax_t bytes = std::filesystem::file_size(path_, error);
  const std::lock_guard lock(summary_mutex_);
  summary_ = {.outline = rows.bytes(1),
              .modified = rows.integer(0),
              .bytes = error ? 0 : bytes,
              .has_thumbnail = rows.integer(2) != 0};
}

Summary ProjectFile::summary() const {
  const std::lock_guard lock(summary_mutex_);
  return summary_;
}

sculpt::Document ProjectFile::load() {
  return with_database([&](Database& database) { return load_state(database, current_state); });
}

SavedWork ProjectFile::load_work() {
  return with_database([&](Database& database) {
    read_summary(database);  // It may have been unreadable at the start.
    return store::load_work(database);
  });
}

void ProjectFile::save(const sculpt::Snapshot& document, SaveMemo& memo,
                       const std::vector<sculpt::KeptStep>& steps) {
  // After a failure nobody knows whether the commit took, so the next save then starts afresh.
  SaveMemo next = std::exchange(memo, {});
  with_database([&](Database& database) {
    database.transaction([&] {
      next.save(database, document, steps);
      put_note(database, "outline", outline_of(*document));
    });
    read_summary(database);
  });
  memo = std::move(next);
}

void ProjectFile::set_import(const sculpt::Document& document, std::string_view source) {
  with_database([&](Database& database) {
    database.transaction([&] {
      put_state(database, imported_state, "", 0, document);
      put_note(database, "source", source);
    });
    read_summary(database);
  });
}

std::optional<sculpt::Document> ProjectFile::load_import() {
  return with_database([&](Database& database) {
    const bool is_there =
        database.query("SELECT 1 FROM states WHERE id = ?", {imported_state}).next();
    return is_there ? std::optional(load_state(database, imported_state)) : std::nullopt;
  });
}

std::vector<Version> ProjectFile::versions() {
  return with_database([&](Database& database) {
    std::vector<Version> all;
    for (auto rows =
             database.query("SELECT id, name, created FROM states WHERE id > 0 ORDER BY id");
         rows.next();)
      all.push_back({rows.integer(0), rows.bytes(1), rows.integer(2)});
    return all;
  });
}

Version ProjectFile::add_version(Version version, const sculpt::Document& document) {
  with_database([&](Database& database) {
    database.transaction([&] {
      if (auto rows = database.query("SELECT count(*) FROM states WHERE id > 0");
          rows.next() && std::cmp_greater_equal(rows.integer(0), limits::versions))
        throw sculpt::BadEdit("a project may have {} versions; delete some", limits::versions);
      version.id = put_state(database, std::nullopt, version.name, version.created, document);
    });
    read_summary(database);
  });
  return version;
}

sculpt::Document ProjectFile::load_version(std::int64_t id) {
  return with_database([&](Database& database) {
    require_version(database, id);
    return load_state(database, id);
  });
}

void ProjectFile::remove_version(std::int64_t id) {
  with_database([&](Database& database) {
    database.transaction([&] {
      require_version(database, id);
      remove_state(database, id);
    });
    read_summary(database);
  });
}

std::string ProjectFile::note(const std::string& key) {
  return with_database([&](Database& database) { return get_note(database, key); });
}

std::shared_ptr<const Sharing> ProjectFile::sharing() const {
  const std::lock_guard lock(summary_mutex_);
  return sharing_;
}

void ProjectFile::change_sharing(const std::function<void(Sharing&)>& change) {
  with_database([&](Database& database) {
    // An amendment may come while the disk works.
    for (std::shared_ptr<const Sharing> base = sharing();; base = sharing()) {
      const auto changed = std::make_shared<Sharing>(*base);
      change(*changed);
      put_note(database, "sharing", changed->stored());
      stored_sharing_ = changed;
      const std::lock_guard lock(summary_mutex_);
      if (sharing_ != base) continue;
      sharing_ = changed;
      return;
    }
  });
}

void ProjectFile::amend_sharing(const std::function<void(Sharing&)>& change) {
  const std::lock_guard lock(summary_mutex_);
  Sharing changed = *sharing_;
  change(changed);
  if (changed.stored() != sharing_->stored())
    sharing_ = std::make_shared<const Sharing>(std::move(changed));
}

void ProjectFile::store_sharing() {
  if (const std::lock_guard lock(file_mutex_);
      is_retired_ || !stored_sharing_ || stored_sharing_ == sharing())
    return;
  change_sharing([](Sharing&) {});
}

void ProjectFile::set_note(const std::string& key, std::string_view value) {
  with_database([&](Database& database) {
    put_note(database, key, value);
    read_summary(database);
  });
}

void ProjectFile::retire(const std::function<void()>& take_away) {
  const std::lock_guard lock(file_mutex_);
  take_away();
  is_retired_ = true;
}

}  // namespace burin::store
