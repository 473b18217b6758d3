#pragma once

#include <filesystem>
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
};

/// The named tokens of a data folder. `burin user` changes them while a server reads them. One
/// thread at a time may use it.
class People {
 public:
  explicit People(const std::filesystem::path& data);
  ~People();
  People(const People&) = delete;
  People& operator=(const People&) = delete;

  /// Returns the new token. Each throws an Error that names the cause.
  std::string add(const std::string& name, protocol::Role role);
  void remove(const std::string& name);
  /// In the order of their names.
  std::vector<Person> list();
  /// Whether another process may have changed them since the last call.
  bool have_changed();

 private:
  Database* open(bool create);

  std::filesystem::path path_;
  std::unique_ptr<Database> database_;
  std::optional<std::int64_t> version_;
};

}  // namespace burin::store
