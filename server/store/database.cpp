#include "server/store/database.hpp"

#include <fcntl.h>
#include <pwd.h>
#include <sqlite3.h>

#include <array>

#include "base/descriptor.hpp"

namespace burin::store {
namespace {

constexpr int busy_wait_ms = 10'000;

[[noreturn]] void refuse_access(const char* verb, const std::string& path) {
  std::array<char, 4096> room{};
  passwd entry{};
  passwd* account = nullptr;
  getpwuid_r(geteuid(), &entry, room.data(), room.size(), &account);
  throw StorageFailed(
      "Burin has no permission to {} {}; give the file and its folder to the account {}", verb,
      path, account ? account->pw_name : std::to_string(geteuid()));
}

void check(int status, sqlite3* connection) {
  const int kind = status & 0xFF;
  if (kind == SQLITE_OK || kind == SQLITE_ROW || kind == SQLITE_DONE) return;
  if (kind == SQLITE_NOMEM) throw std::bad_alloc();
  if (kind == SQLITE_FULL) throw StorageFailed("the server's disk is full");
  // SQLITE_ERROR is how a missing table shows.
  if (kind == SQLITE_CORRUPT || kind == SQLITE_NOTADB || kind == SQLITE_ERROR)
    throw BadProject("{}", sqlite3_errmsg(connection));
  const int cause = sqlite3_system_errno(connection);
  if (const char* file = sqlite3_db_filename(connection, "main");
      file && cause != EROFS && (kind == SQLITE_READONLY || cause == EACCES))
    refuse_access("write", file);
  if (kind == SQLITE_BUSY) throw StorageFailed("another program has locked the server's database");
  throw StorageFailed("the server's disk failed: {}", cause != 0
                                                          ? std::generic_category().message(cause)
                                                          : sqlite3_errmsg(connection));
}

}  // namespace

Database::Rows::Rows(sqlite3_stmt* statement) : statement_(statement, sqlite3_reset) {}

bool Database::Rows::next() {
  const int status = sqlite3_step(statement_.get());
  check(status, sqlite3_db_handle(statement_.get()));
  return status == SQLITE_ROW;
}

std::int64_t Database::Rows::integer(int column) const {
  return sqlite3_column_int64(statement_.get(), column);
}

std::string Database::Rows::bytes(int column) const {
  const auto* data = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
  return data ? std::string(data, sqlite3_column_bytes(statement_.get(), column)) : std::string();
}

Database::Database(const std::filesystem::path& path, bool create)
    : connection_(nullptr, sqlite3_close) {
  sqlite3* connection = nullptr;
  // An absolute path cannot be taken for a URI.
  const int status =
      sqlite3_open_v2(std::filesystem::absolute(path).c_str(), &connection,
                      SQLITE_OPEN_READWRITE | (create ? SQLITE_OPEN_CREATE : 0), nullptr);
  connection_.reset(connection);
  check(status, connection);
  sqlite3_busy_timeout(connection, busy_wait_ms);
  // With a rollback journal, only EXTRA makes the commit itself durable.
  execute("PRAGMA synchronous = EXTRA; PRAGMA secure_delete = OFF");
}

void Database::execute(const char* sql) {
  check(sqlite3_exec(connection_.get(), sql, nullptr, nullptr, nullptr), connection_.get());
}

void Database::roll_back() {
  // If this fails, the journal does the same when the file is next opened.
  sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

Database::Rows Database::query(const char* sql, std::initializer_list<Value> values) {
  auto& prepared = statements_.try_emplace(sql, nullptr, sqlite3_finalize).first->second;
  if (!prepared) {
    sqlite3_stmt* fresh = nullptr;
    check(sqlite3_prepare_v2(connection_.get(), sql, -1, &fresh, nullptr), connection_.get());
    prepared.reset(fresh);
  }
  int index = 0;
  for (const Value& value : values) {
    ++index;
    int status = SQLITE_OK;
    if (const auto* number = std::get_if<std::int64_t>(&value))
      status = sqlite3_bind_int64(prepared.get(), index, *number);
    if (const auto* text = std::get_if<std::string_view>(&value))
      status = sqlite3_bind_text64(prepared.get(), index, text->empty() ? "" : text->data(),
                                   text->size(), SQLITE_STATIC, SQLITE_UTF8);
    if (const auto* blob = std::get_if<Blob>(&value))
      status = sqlite3_bind_blob64(prepared.get(), index, blob->bytes.data(), blob->bytes.size(),
                                   SQLITE_STATIC);
    check(status, connection_.get());
  }
  return Rows(prepared.get());
}

std::int64_t Database::run(const char* sql, std::initializer_list<Value> values) {
  for (Rows rows = query(sql, values); rows.next();) {
  }
  return sqlite3_last_insert_rowid(connection_.get());
}

int declared_format(const std::filesystem::path& path) {
  // The user version is big-endian, at offset 60 of the header.
  std::array<char, 64> header{};
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file && (errno == ENOENT || errno == ENOTDIR)) return 0;
  if (!file && errno == EACCES) refuse_access("read", path);
  if (!file || read(file.get(), header.data(), header.size()) < 0)
    throw StorageFailed("{} cannot be read: {}", path.string(), system_message());
  if (std::string_view(header.data(), 15) != "SQLite format 3") return 0;
  std::uint32_t version = 0;
  for (std::size_t at = 60; at < 64; ++at)
    version = version << 8U | static_cast<unsigned char>(header[at]);
  return static_cast<int>(version);
}

}  // namespace burin::store
