#include "server/store/people.hpp"

#include <algorithm>

#include "base/digest.hpp"
#include "base/json_reader.hpp"
#include "base/limits.hpp"
#include "server/store/database.hpp"
#include "server/store/library.hpp"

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
  if (format == 0 && !create) return nullptr;
  if (create) make_data_folder(path_.parent_path());
  auto database = std::make_unique<Database>(path_, create);
  if (format == 0) {
    database->execute(R"(BEGIN IMMEDIATE;
        CREATE TABLE IF NOT EXISTS people (name TEXT PRIMARY KEY, role INTEGER NOT NULL,
                                           token_digest TEXT NOT NULL, cookie_digest TEXT NOT NULL);
        PRAGMA user_version = 1;
        COMMIT)");
    give_to_folders_owner(path_);
  }
  database_ = std::move(database);
  return database_.get();
}

std::string People::add(const std::string& name, protocol::Role role) {
  if (as_name(name) != name ||
      std::ranges::any_of(name, [](unsigned char letter) { return letter < ' '; }))
    throw Error("a name is one line of at most {} bytes of UTF-8", limits::name_bytes);
  if (name == administrator || name == guest) throw Error("the name {} is reserved", name);
  std::string token = random_token();
  const Secret secret = Secret::of(token);
  Database& database = *open(true);
  database.transaction([&] {
    const std::vector<Person> all = list();
    if (std::ranges::count(all, name, &Person::name) > 0)
      throw Error("there is a person {} already; for a new token, remove them first",
                  in_quotes(name));
    if (all.size() >= limits::people) throw Error("there are {} people already", limits::people);
    database.run(
        "INSERT INTO people VALUES (?, ?, ?, ?)",
        {name, static_cast<std::int64_t>(role), secret.token_digest, secret.cookie_digest});
  });
  return token;
}

void People::remove(const std::string& name) {
  if (std::ranges::count(list(), name, &Person::name) == 0)
    throw Error("there is no person {} in {}", in_quotes(name), path_.parent_path().string());
  open(false)->run("DELETE FROM people WHERE name = ?", {name});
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
  return all;
}

bool People::have_changed() {
  if (!open(false)) return false;
  auto rows = database_->query("PRAGMA data_version");
  return rows.next() && std::exchange(version_, rows.integer(0)) != rows.integer(0);
}

}  // namespace burin::store
