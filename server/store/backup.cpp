#include "server/store/backup.hpp"

#include <fstream>

#include "base/digest.hpp"
#include "server/store/database.hpp"
#include "server/store/packing.hpp"
#include "server/store/states.hpp"

namespace burin::store {
namespace {

constexpr std::int64_t blobs_per_lock = 64;
/// Strokes add blobs while the copy catches up. After this many passes, saves wait for the rest.
constexpr int catch_up_passes = 4;
/// A save of a huge map keeps readers out for minutes.
constexpr const char* long_patience = "PRAGMA busy_timeout = 600000";

std::int64_t number_from(Database& database, const char* sql) {
  auto rows = database.query(sql);
  return rows.next() ? rows.integer(0) : 0;
}

void check_integrity(Database& copy) {
  auto rows = copy.query("PRAGMA integrity_check");
  if (!rows.next() || rows.bytes(0) != "ok") throw BadProject("{}", rows.bytes(0));
}

/// A blob's number is used again once it is free, so the digest must match too.
void drop_stale_blobs(Database& copy) {
  copy.execute(R"(DELETE FROM main.blobs WHERE id IN (
      SELECT own.id FROM main.blobs AS own WHERE NOT EXISTS (
          SELECT 1 FROM live.blobs AS its WHERE its.digest = own.digest AND its.id = own.id)))");
}

/// Returns about how many it has copied.
std::int64_t copy_new_blobs(Database& copy) {
  drop_stale_blobs(copy);
  const std::int64_t before = number_from(copy, "SELECT count(*) FROM main.blobs");
  const std::int64_t last = number_from(copy, "SELECT max(id) FROM live.blobs");
  for (std::int64_t first = 0; first <= last;) {
    copy.run(
        "INSERT OR IGNORE INTO main.blobs SELECT * FROM live.blobs AS its WHERE id >= ?1 AND "
        "id < ?1 + ?2 AND NOT EXISTS (SELECT 1 FROM main.blobs AS own WHERE own.id = its.id)",
        {first, blobs_per_lock});
    auto next = copy.query("SELECT id FROM live.blobs WHERE id >= ? ORDER BY id LIMIT 1",
                           {first + blobs_per_lock});
    first = next.next() ? next.integer(0) : last + 1;
  }
  return number_from(copy, "SELECT count(*) FROM main.blobs") - before;
}

void check_project(Database& copy) {
  check_integrity(copy);
  if (number_from(copy, "SELECT count(*) FROM uses WHERE blob NOT IN (SELECT id FROM blobs)") > 0)
    throw BadProject("some of its blocks are missing");
  for (auto rows = copy.query("SELECT id, digest, data FROM blobs"); rows.next();) {
    if (digest(unpack_array(rows.bytes(2), blob_bytes)) != rows.bytes(1))
      throw BadProject("block {} is damaged", rows.integer(0));
  }
  for (auto rows = copy.query("SELECT manifest FROM states"); rows.next();)
    decompress(rows.bytes(0), limits::manifest_bytes);
  load_state(copy, current_state);
}

}  // namespace

void back_up_database(const std::filesystem::path& from, const std::filesystem::path& to) {
  declared_format(from);  // It names a lack of permission.
  Database live(from, false);
  live.execute(long_patience);
  live.run("VACUUM INTO ?", {std::filesystem::absolute(to).string()});
  Database copy(to, false);
  check_integrity(copy);
}

void back_up_project(const std::filesystem::path& from, const std::filesystem::path& to) {
  if (const int format = declared_format(from); format > format_version)
    throw Error("it has format {}, and this Burin reads format {}", format, format_version);
  if (!exists(from)) throw BadProject("its file is missing");
  {
    // The original is let go only when the copy has committed, so that must not wait for the disk.
    // Opened without leave to create files, it makes none where a project has just been deleted.
    std::ofstream(to).close();
    Database copy(to, false);
    copy.execute(
        "PRAGMA auto_vacuum = FULL; PRAGMA synchronous = OFF; PRAGMA journal_mode = MEMORY");
    copy.execute(long_patience);
    copy.run("ATTACH ? AS live", {std::filesystem::absolute(from).string()});
    std::string tables;
    for (auto rows = copy.query("SELECT sql FROM live.sqlite_master WHERE name NOT LIKE 'sqlite%'");
         rows.next();)
      tables += rows.bytes(0) + ";";
    copy.execute(tables.c_str());
    for (int pass = 0; pass < catch_up_passes && copy_new_blobs(copy) > blobs_per_lock;) ++pass;

    copy.execute("BEGIN");
    copy_new_blobs(copy);
    copy.execute(R"(
        INSERT INTO main.states SELECT * FROM live.states;
        INSERT INTO main.uses SELECT * FROM live.uses;
        INSERT INTO main.notes SELECT * FROM live.notes;
        DELETE FROM main.sqlite_sequence;
        INSERT INTO main.sqlite_sequence SELECT * FROM live.sqlite_sequence)");
    copy.execute(fmt::format("PRAGMA main.user_version = {}; COMMIT",
                             number_from(copy, "PRAGMA live.user_version"))
                     .c_str());
  }
  Database written(to, false);
  check_project(written);
}

}  // namespace burin::store
