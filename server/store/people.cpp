#include "server/store/people.hpp"

#include <algorithm>

#include "base/digest.hpp"
#include "base/json_reader.hpp"
#include "base/limits.hpp"
#include "server/store/database.hpp"
#include "server/store/disk_reserve.hpp"
#include "server/store/library.hpp"
#include "server/store/names.hpp"

namespace burin::store {
namespace {

constexpr int people_format = 1;

}  // namespace

Secret Secret::of(std::string_view token) {
  return {to_hex(digest(token)), to_hex(digest(cookie_for(token)))};
}

std::string Secret::cookie_for(std::string_view token) {
  return to_hex(digest(fmt::format("cookie {}", token)));
}

People::People(const std::filesystem::path& data) : path_(data / "people.sqlite") {}

People::~People() = default;

Database* People::open(bool create) {
  if (database_) return database_.get();
  const int format = declared_format(path_);
  if (format > people_format)
    throw Error("{} has format {}, and this Burin reads format {}; upgrade Burin", path_.string(),
                format, people_format);
  std::error_code is_missing;
  const bool is_empty = std::filesystem::file_size(path_, is_missing) == 0 || is_missing;
  if (is_empty && !create) return nullptr;
  if (create) make_data_folder(path_.parent_path());
  try {
    auto database = std::make_unique<Database>(path_, create);
    if (is_empty) {
      database->execute(R"(BEGIN IMMEDIATE;
          CREATE TABLE IF NOT EXISTS people (name TEXT PRIMARY KEY, role INTEGER NOT NULL,
                                             token_digest TEXT NOT NULL, cookie_digest TEXT NOT NULL);
          PRAGMA user_version = 1;
          COMMIT)");
      give_to_folders_owner(path_);
    }
    database->run("SELECT * FROM people");
    database_ = std::move(database);
  } catch (const BadProject& error) {
    throw Error("{} is damaged: {}. Restore it from a backup, or delete it and add everyone again",
                path_.string(), error.what());
  }
  return database_.get();
}

void People::change(const std::function<void(Database&)>& write) {
  with_room_set_aside(path_.parent_path(), [&] {
    Database& database = *open(true);
    database.transaction([&] {
      database.execute(R"(
          CREATE TABLE IF NOT EXISTS quotas (name TEXT PRIMARY KEY, bytes INTEGER NOT NULL);
          CREATE TABLE IF NOT EXISTS departures (id INTEGER PRIMARY KEY AUTOINCREMENT,
                                                 name TEXT NOT NULL, heir TEXT NOT NULL))");
      write(database);
    });
  });
}

bool People::has_table(const char* name) {
  return open(false) &&
         database_->query("SELECT 1 FROM sqlite_master WHERE name = ?", {name}).next();
}

std::string People::stored_name(const std::string& name) {
  const std::vector<Person> all = list();
  if (std::ranges::count(all, name, &Person::name) > 0) return name;
  if (std::ranges::count(all, tidy_name(name), &Person::name) > 0) return tidy_name(name);
  throw NotFound("no_person", "there is no person {} in {}", in_quotes(name),
                 path_.parent_path().string());
}

std::string People::add(const std::string& name, protocol::Role role) {
  const std::string tidy = tidy_name(name);
  for (const std::string_view reserved : {administrator, guest}) {
    if (look_alike(tidy, reserved)) throw Error("the name {} is reserved", reserved);
  }
  std::string token = random_token();
  const Secret secret = Secret::of(token);
  change([&](Database& database) {
    const std::vector<Person> all = list();
    for (const Person& other : all) {
      if (other.name == tidy)
        throw Error("there is a person {} already; `burin user token` replaces a lost token",
                    in_quotes(tidy));
      if (look_alike(tidy, other.name))
        throw Error("{} could be taken for {}, who is there already; choose another name",
                    in_quotes(tidy), in_quotes(other.name));
    }
    if (all.size() >= limits::people) throw Error("there are {} people already", limits::people);
    database.run(
        "INSERT INTO people VALUES (?, ?, ?, ?)",
        {tidy, static_cast<std::int64_t>(role), secret.token_digest, secret.cookie_digest});
  });
  return token;
}

std::string People::replace_token(const std::string& name) {
  const std::string person = stored_name(name);
  std::string token = random_token();
  const Secret secret = Secret::of(token);
  change([&](Database& database) {
    database.run("UPDATE people SET token_digest = ?, cookie_digest = ? WHERE name = ?",
                 {secret.token_digest, secret.cookie_digest, person});
  });
  return token;
}

void People::set_quota(const std::string& name, std::optional<std::uint64_t> bytes) {
  const std::string person = stored_name(name);
  change([&](Database& database) {
    database.run("DELETE FROM quotas WHERE name = ?", {person});
    if (bytes)
      database.run("INSERT INTO quotas VALUES (?, ?)", {person, static_cast<std::int64_t>(*bytes)});
  });
}

Departure People::remove(const std::string& name, const std::string& heir) {
  Departure departure{.name = stored_name(name),
                      .heir = heir.empty() || heir == administrator ? heir : stored_name(heir)};
  if (departure.heir == departure.name)
    throw Error("the projects must go to someone other than {}", in_quotes(departure.name));
  change([&](Database& database) {
    database.run("DELETE FROM people WHERE name = ?", {departure.name});
    database.run("DELETE FROM quotas WHERE name = ?", {departure.name});
    departure.id = database.run("INSERT INTO departures (name, heir) VALUES (?, ?)",
                                {departure.name, departure.heir});
  });
  return departure;
}

std::vector<Departure> People::departures() {
  std::vector<Departure> all;
  if (!has_table("departures")) return all;
  for (auto rows = database_->query("SELECT id, name, heir FROM departures ORDER BY id");
       rows.next();)
    all.push_back({rows.integer(0), rows.bytes(1), rows.bytes(2)});
  return all;
}

void People::settle(std::int64_t departure) {
  change([&](Database& database) {
    database.run("DELETE FROM departures WHERE id <= ?", {departure});
  });
}

std::vector<Person> People::list() {
  std::vector<Person> all;
  if (!open(false)) return all;
  for (auto rows = database_->query("SELECT name, role, token_digest, cookie_digest FROM people "
                                    "WHERE role IN (0, 1, 2) ORDER BY name");
       rows.next();)
    all.push_back({rows.bytes(0),
                   static_cast<protocol::Role>(rows.integer(1)),
                   {rows.bytes(2), rows.bytes(3)}});
  if (!has_table("quotas")) return all;
  for (auto rows = database_->query("SELECT name, bytes FROM quotas"); rows.next();) {
    const auto person = std::ranges::find(all, rows.bytes(0), &Person::name);
    if (person != all.end()) person->quota_bytes = rows.integer(1);
  }
  return all;
}

bool People::have_changed() {
  if (!open(false)) return false;
  auto rows = database_->query("PRAGMA data_version");
  return rows.next() && std::exchange(version_, rows.integer(0)) != rows.integer(0);
}

}  // namespace burin::store
