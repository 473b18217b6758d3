// Thin RAII over SQLite. Failures are StorageFailed, or BadProject where the file is not sound.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <variant>

#include "server/store/errors.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace burin::store {

/// Bytes, as opposed to text.
struct Blob {
  std::string_view bytes;
};

/// One connection, for one thread at a time.
class Database {
 public:
  using Value = std::variant<std::int64_t, std::string_view, Blob>;

  class Rows {
   public:
    explicit Rows(sqlite3_stmt* statement);
    /// Moves to the next row, and returns whether there is one.
    bool next();
    std::int64_t integer(int column) const;
    std::string bytes(int column) const;

   private:
    std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
  };

  /// A commit has reached the disk when it returns. The file is made only if `create` is set.
  Database(const std::filesystem::path& path, bool create);

  /// Runs statements without parameters.
  void execute(const char* sql);
  /// `sql` must be a literal, and the values must outlive the rows.
  Rows query(const char* sql, std::initializer_list<Value> values = {});
  /// Runs one statement to its end, and returns the id of the last row inserted.
  std::int64_t run(const char* sql, std::initializer_list<Value> values = {});

  /// All of `work` reaches the disk, or none of it.
  template <typename Work>
  void transaction(const Work& work) {
    execute("BEGIN IMMEDIATE");
    try {
      work();
      execute("COMMIT");
    } catch (...) {
      roll_back();
      throw;
    }
  }

 private:
  void roll_back();

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
  std::map<const char*, std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>> statements_;
};

/// The format that a database file declares as its user_version, read without opening it, so that a
/// newer one is left untouched. 0 if the file is missing or has none. Throws
/// StorageFailed if it cannot be read. Closing the file ends this process's locks on it, so no
/// connection to it may be at work.
int declared_format(const std::filesystem::path& path);

}  // namespace burin::store
