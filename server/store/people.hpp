#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "protocol/rights.hpp"

namespace burin::store {

class Database;

/// The holder of the start-up token, and a guest who has only a link. Nobody else has these
/// names.
inline constexpr std::string_view administrator = "Administrator";
inline constexpr std::string_view guest = "Guest";

/// What is kept of a token: enough to know it, and the cookie made from it, but not to make either.
struct Secret {
  std::string token_digest;
  std::string cookie_digest;

  static Secret of(std::string_view token);
  static std::string cookie_for(std::string_view token);
};

struct Person {
  std::string name;
  protocol::Role role = protocol::Role::viewer;
  Secret secret;
  std::optional<std::uint64_t> quota_bytes;  ///< 0 is no limit; without one, the server's counts.
};

/// A person who has been removed, and whose links, shares and jobs the server has yet to end.
struct Departure {
  std::int64_t id = 0;
  std::string name;
  std::string heir;  ///< Who gets their projects; if empty, the next person of the same name.
};

/// The named tokens of a data folder. `burin user` changes them while a server reads them. One
/// thread at a time may use it.
class People {
 public:
  explicit People(const std::filesystem::path& data);
  ~People();
  People(const People&) = delete;
  People& operator=(const People&) = delete;

  // Each of these throws an Error that names the cause.

  /// Returns the new token. The name is stored as `tidy_name` gives it.
  std::string add(const std::string& name, protocol::Role role);
  /// Returns the new token.
  std::string replace_token(const std::string& name);
  void set_quota(const std::string& name, std::optional<std::uint64_t> bytes);
  Departure remove(const std::string& name, const std::string& heir = "");

  /// A person's name as it is stored. Throws NotFound.
  std::string stored_name(const std::string& name);

  /// The oldest comes first.
  std::vector<Departure> departures();
  /// Forgets those up to this one.
  void settle(std::int64_t departure);
  /// In the order of their names.
  std::vector<Person> list();
  /// Whether another process may have changed them since the last call.
  bool have_changed();

 private:
  Database* open(bool create);
  /// In one transaction, even on a full disk.
  void change(const std::function<void(Database&)>& write);
  bool has_table(const char* name);

  std::filesystem::path path_;
  std::unique_ptr<Database> database_;
  std::optional<std::int64_t> version_;
};

}  // namespace burin::store
