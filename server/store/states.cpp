#include "server/store/states.hpp"

#include <spdlog/spdlog.h>

#include <ctime>
#include <nlohmann/json.hpp>

#include "base/digest.hpp"
#include "base/json_reader.hpp"
#include "server/store/database.hpp"
#include "server/store/packing.hpp"

namespace burin::store {
namespace {

using BlobSet = std::unordered_set<BlobId>;

BlobSet blobs_used_by(Database& database, std::int64_t state) {
  BlobSet blobs;
  for (auto rows = database.query("SELECT blob FROM uses WHERE state = ?", {state}); rows.next();)
    blobs.insert(rows.integer(0));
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

BlobId put_blob(Database& database, std::string_view bytes) {
  const std::string sum = digest(bytes);
  if (auto rows = database.query("SELECT id FROM blobs WHERE digest = ?", {Blob{sum}}); rows.next())
    return rows.integer(0);
  return database.run("INSERT INTO blobs (digest, data) VALUES (?, ?)",
                      {Blob{sum}, Blob{pack_array(bytes)}});
}

/// Calls `put` once for each address.
std::string packed_manifest(Database& database, const sculpt::Document& document,
                            const PutBlob& put) {
  std::unordered_map<const char*, BlobId> seen;
  const std::string manifest = write_manifest(document, [&](std::string_view bytes) {
    const auto [entry, is_new] = seen.try_emplace(bytes.data());
    if (is_new) entry->second = put(bytes);
    return entry->second;
  });
  if (manifest.size() > limits::manifest_bytes)
    throw StorageFailed("the project has too many layers and tiles to be stored");
  // From here on, a Burin that reads only an older format must leave the file alone.
  database.execute(fmt::format("PRAGMA user_version = {}", format_version).c_str());
  return compress(manifest);
}

void put_row(Database& database, std::int64_t state, const std::string& manifest) {
  database.run("INSERT OR REPLACE INTO states VALUES (?, '', ?, ?)",
               {state, std::time(nullptr), Blob{manifest}});
}

class StateReader {
 public:
  explicit StateReader(Database& database)
      : database_(database), read_(manifest_reader([&database](BlobId id) {
          auto rows = database.query("SELECT data FROM blobs WHERE id = ?", {id});
          if (!rows.next()) throw Error("block {} is missing", id);
          return rows.bytes(0);
        })) {}

  sculpt::Document load(std::int64_t state) {
    try {
      auto manifest = database_.query("SELECT manifest FROM states WHERE id = ?", {state});
      if (!manifest.next()) throw Error("its scene is missing");
      return read_(decompress(manifest.bytes(0), limits::manifest_bytes));
    } catch (const StorageFailed&) {
      throw;
    } catch (const Error& error) {
      throw BadProject("{}", error.what());
    }
  }

 private:
  Database& database_;
  std::function<sculpt::Document(std::string_view)> read_;
};

}  // namespace

void put_note(Database& database, const std::string& key, std::string_view value) {
  database.run("INSERT OR REPLACE INTO notes VALUES (?, ?)",
               {key, Blob{value.empty() ? "" : value}});
}

std::string get_note(Database& database, const std::string& key) {
  auto rows = database.query("SELECT value FROM notes WHERE key = ?", {key});
  return rows.next() ? rows.bytes(0) : std::string();
}

std::int64_t put_state(Database& database, std::optional<std::int64_t> id, const std::string& name,
                       std::int64_t created, const sculpt::Document& document) {
  BlobSet used;
  const std::string manifest = packed_manifest(database, document, [&](std::string_view bytes) {
    return *used.insert(put_blob(database, bytes)).first;
  });
  if (id) put_row(database, *id, manifest);
  const std::int64_t state =
      id ? *id
         : database.run("INSERT INTO states (name, created, manifest) VALUES (?, ?, ?)",
                        {name, created, Blob{manifest}});
  change_uses(database, state, id ? blobs_used_by(database, state) : BlobSet(), used);
  return state;
}

void remove_state(Database& database, std::int64_t id) {
  database.run("DELETE FROM states WHERE id = ?", {id});
  change_uses(database, id, blobs_used_by(database, id), {});
}

/// An address can be trusted only while a document that has it lives, so this comes first.
void SaveMemo::forget_all_but(Database& database, const std::vector<sculpt::Snapshot>& documents) {
  written_.remove_if([&](const Written& each) {
    const sculpt::Snapshot alive = each.document.lock();
    if (alive && (std::ranges::count(documents, alive) > 0)) return false;
    for (const char* address : each.addresses) {
      if (--uses_.at(address).documents == 0) uses_.erase(address);
    }
    if (each.state) database.run("DELETE FROM states WHERE id = ?", {*each.state});
    return true;
  });
}

SaveMemo::Written& SaveMemo::write(Database& database, const sculpt::Snapshot& document) {
  for (Written& each : written_) {
    if (each.document.lock() == document) return each;
  }
  Written& fresh = written_.emplace_back(Written{document});
  fresh.manifest = packed_manifest(database, *document, [&](std::string_view bytes) {
    Use& use = uses_[bytes.data()];
    if (use.documents++ == 0) use.blob = put_blob(database, bytes);
    fresh.addresses.push_back(bytes.data());
    return use.blob;
  });
  return fresh;
}

std::int64_t SaveMemo::state_for(Database& database, const sculpt::Snapshot& document) {
  Written& written = write(database, document);
  if (!written.state) put_row(database, written.state.emplace(--last_state_), written.manifest);
  return written.state.value_or(0);
}

void SaveMemo::save(Database& database, const sculpt::Snapshot& document,
                    const std::vector<sculpt::KeptStep>& steps) {
  if (!blobs_) database.run("DELETE FROM states WHERE id < ?", {imported_state});
  const BlobSet before = blobs_ ? std::move(*blobs_) : blobs_used_by(database, current_state);
  std::vector<sculpt::Snapshot> alive;
  for (const Written& each : written_) alive.push_back(each.document.lock());
  forget_all_but(database, alive);

  put_row(database, current_state, write(database, document).manifest);
  std::vector<sculpt::Snapshot> needed{document};
  nlohmann::json list = nlohmann::json::array();
  for (const sculpt::KeptStep& step : steps) {
    const sculpt::Snapshot older = step.before.lock();
    const sculpt::Snapshot newer = step.after.lock();
    if (!older || !newer) continue;
    needed.insert(needed.end(), {older, newer});
    list.push_back({{"before", state_for(database, older)},
                    {"after", state_for(database, newer)},
                    {"person", step.person},
                    {"undone", step.is_undone}});
  }
  put_note(database, "steps", dump_json(list));
  forget_all_but(database, needed);

  BlobSet after(uses_.size());
  for (const auto& [address, use] : uses_) after.insert(use.blob);
  change_uses(database, current_state, before, after);
  blobs_ = std::move(after);
}

sculpt::Document load_state(Database& database, std::int64_t id) {
  return StateReader(database).load(id);
}

SavedWork load_work(Database& database) {
  StateReader reader(database);
  SavedWork work{reader.load(current_state)};
  const std::string note = get_note(database, "steps");
  if (note.empty()) return work;
  std::map<std::int64_t, sculpt::Snapshot> loaded;
  const auto document = [&](const JsonReader& id) {
    const std::int64_t state = id.integer(-limits::largest_count, imported_state - 1);
    if (!loaded[state])
      loaded[state] =
          work.others.emplace_back(std::make_shared<sculpt::Document>(reader.load(state)));
    return loaded[state];
  };
  try {
    // The newest come first, as they matter most if memory runs out.
    const nlohmann::json list = parse_json(note);
    const std::vector<JsonReader> steps =
        JsonReader(list).items(std::size_t{2} * limits::stored_steps);
    for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
      const JsonReader person = (*step)["person"];
      work.steps.insert(
          work.steps.begin(),
          {document((*step)["before"]), document((*step)["after"]),
           person.dump() == R"("")" ? "" : person.text(), (*step)["undone"].boolean()});
    }
  } catch (const std::exception& error) {
    spdlog::warn("{} opens without its oldest undo steps: {}", in_quotes(work.document.name),
                 error.what());
  }
  return work;
}

}  // namespace burin::store
