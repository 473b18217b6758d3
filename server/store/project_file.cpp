#include "server/store/project_file.hpp"

#include <ctime>
#include <nlohmann/json.hpp>
#include <unordered_set>

#include "base/digest.hpp"
#include "base/json_reader.hpp"
#include "base/limits.hpp"
#include "server/sculpt/description.hpp"
#include "server/store/database.hpp"
#include "server/store/packing.hpp"

namespace burin::store {
namespace {

using Addresses = std::unordered_map<const char*, BlobId>;
using BlobSet = std::unordered_set<BlobId>;

constexpr std::int64_t current_state = 0;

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

BlobSet blobs_used_by(Database& database, std::int64_t state) {
  BlobSet blobs;
  for (auto rows = database.query("SELECT blob FROM uses WHERE state = ?", {state}); rows.next();)
    blobs.insert(rows.integer(0));
  return blobs;
}

BlobSet values_of(const Addresses& addresses) {
  BlobSet blobs(addresses.size());
  for (const auto& entry : addresses) blobs.insert(entry.second);
  return blobs;
}

void change_uses(Database& database, std::int64_t state, const BlobSet& before,
                 const BlobSet& after) {
  for (const BlobId blob : after) {
    if (!before.contains(blob)) database.run("INSERT INTO uses VALUES (?, ?)", {blob, state});
  }
  for (const BlobId blob : before) {
    if (after.contains(blob)) continue;
    database.run("DELETE FROM uses WHERE blob = ? AND state = ?", {blob, state});
    database.run(
        "DELETE FROM blobs WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM uses WHERE blob = ?1)",
        {blob});
  }
}

/// Stores the blobs that the file lacks, and returns the packed manifest.
std::string put_document(Database& database, const sculpt::Document& document,
                         const Addresses& known, Addresses& used) {
  const auto find_or_add = [&](std::string_view bytes) {
    const std::string sum = digest(bytes);
    if (auto rows = database.query("SELECT id FROM blobs WHERE digest = ?", {Blob{sum}});
        rows.next())
      return rows.integer(0);
    return database.run("INSERT INTO blobs (digest, data) VALUES (?, ?)",
                        {Blob{sum}, Blob{pack_array(bytes)}});
  };
  used.reserve(known.size());
  const std::string manifest = write_manifest(document, [&](std::string_view bytes) {
    const auto [entry, is_new] = used.try_emplace(bytes.data());
    if (is_new)
      entry->second = known.contains(bytes.data()) ? known.at(bytes.data()) : find_or_add(bytes);
    return entry->second;
  });
  if (manifest.size() > limits::manifest_bytes)
    throw StorageFailed("the project has too many layers and tiles to be stored");
  // From here on, a Burin that reads only an older format must leave the file alone.
  database.execute(fmt::format("PRAGMA user_version = {}", format_version).c_str());
  return compress(manifest);
}

void put_note(Database& database, const std::string& key, std::string_view value) {
  database.run("INSERT OR REPLACE INTO notes VALUES (?, ?)",
               {key, Blob{value.empty() ? "" : value}});
}

std::string get_note(Database& database, const std::string& key) {
  auto rows = database.query("SELECT value FROM notes WHERE key = ?", {key});
  return rows.next() ? rows.bytes(0) : std::string();
}

void require_version(Database& database, std::int64_t id) {
  if (id == current_state || !database.query("SELECT 1 FROM states WHERE id = ?", {id}).next())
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
    with_database([&](Database& database) {
      sharing_ = std::make_shared<const Sharing>(Sharing::parse(get_note(database, "sharing")));
      read_summary(database);
    });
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

sculpt::Document ProjectFile::load_state(Database& database, std::int64_t state) const {
  try {
    auto manifest = database.query("SELECT manifest FROM states WHERE id = ?", {state});
    if (!manifest.next()) throw Error("its scene is missing");
    return read_manifest(decompress(manifest.bytes(0), limits::manifest_bytes), [&](BlobId id) {
      auto rows = database.query("SELECT data FROM blobs WHERE id = ?", {id});
      if (!rows.next()) throw Error("block {} is missing", id);
      return rows.bytes(0);
    });
  } catch (const StorageFailed&) {
    throw;
  } catch (const Error& error) {
    throw BadProject("{}", error.what());
  }
}

sculpt::Document ProjectFile::load() {
  return with_database([&](Database& database) { return load_state(database, current_state); });
}

void ProjectFile::save(const sculpt::Snapshot& document, SaveMemo& memo) {
  // After a failure nobody knows whether the commit took, so the next save then starts afresh.
  const SaveMemo last = std::exchange(memo, {});
  with_database([&](Database& database) {
    Addresses used;
    database.transaction([&] {
      const std::string manifest = put_document(database, *document, last.blobs_, used);
      database.run("INSERT OR REPLACE INTO states VALUES (?, '', ?, ?)",
                   {current_state, std::time(nullptr), Blob{manifest}});
      put_note(database, "outline", outline_of(*document));
      change_uses(database, current_state,
                  last.document_ ? values_of(last.blobs_) : blobs_used_by(database, current_state),
                  values_of(used));
    });
    read_summary(database);
    memo.document_ = document;
    memo.blobs_ = std::move(used);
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
      if (auto rows = database.query("SELECT count(*) FROM states");
          rows.next() && std::cmp_greater(rows.integer(0), limits::versions))
        throw sculpt::BadEdit("a project may have {} versions; delete some", limits::versions);
      Addresses used;
      const std::string manifest = put_document(database, document, {}, used);
      version.id = database.run("INSERT INTO states (name, created, manifest) VALUES (?, ?, ?)",
                                {version.name, version.created, Blob{manifest}});
      change_uses(database, version.id, {}, values_of(used));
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
      database.run("DELETE FROM states WHERE id = ?", {id});
      change_uses(database, id, blobs_used_by(database, id), {});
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
    const auto changed = std::make_shared<Sharing>(*sharing());
    change(*changed);
    put_note(database, "sharing", changed->stored());
    const std::lock_guard lock(summary_mutex_);
    sharing_ = changed;
  });
}

void ProjectFile::set_note(const std::string& key, std::string_view value) {
  with_database([&](Database& database) {
    put_note(database, key, value);
    read_summary(database);
  });
}

void ProjectFile::retire() {
  const std::lock_guard lock(file_mutex_);
  is_retired_ = true;
}

}  // namespace burin::store
