// Who is asking, and what they may do.
#pragma once

#include <deque>
#include <mutex>

#include "base/token_bucket.hpp"
#include "server/store/library.hpp"

namespace burin::api {

using protocol::Right;
using protocol::Role;

/// Throws an Error unless the text can serve as a token.
void check_token(std::string_view token);

/// What a request shows of itself. Each is empty where the request lacks it.
struct Credentials {
  std::string_view authorization;
  std::string_view query_token;
  std::string_view cookies;
  std::string_view origin;
  std::string_view host;  ///< As the browser named it: a proxy's X-Forwarded-Host, or else Host.
  std::string_view direct_host;  ///< Host itself, which a page cannot choose.
  std::string address;
  bool over_tls = false;
  bool is_proxied = false;
};

/// The secrets that a client has shown that it knows. What they are worth is looked up at each use.
struct Identity {
  std::string name{store::guest};
  std::optional<Role> role;  ///< A guest has none.
  std::string person;        ///< The digests of the person's token,
  std::string link;          ///< and of a link's.
  std::string address;

  bool is_admin() const { return role == Role::admin; }
};

struct AccessResult {
  enum { allowed, no_token, foreign_origin, must_wait } outcome;
  Identity identity;
};

struct AccessOptions {
  std::string token;
  int port = 0;  ///< Browsers share cookies among the ports of a host, so it goes into their names.
  bool is_loopback = true;
  std::vector<std::string> hosts;  ///< The names that the server goes by, if they are given.
};

/// Any thread may use it.
class Access {
 public:
  /// `on_departure` is called for each person who is removed, before a namesake is let in.
  Access(const std::filesystem::path& data, const store::Library& library, AccessOptions options,
         std::function<void(const store::Departure&)> on_departure);

  /// Against DNS rebinding: a page of another site must not reach the server under that site's
  /// name.
  bool is_own_host(const Credentials& credentials) const;
  /// A browser sends its cookie on behalf of any page, so that counts only from the server's own.
  AccessResult judge(const Credentials& credentials);
  /// The Set-Cookie value for which a page trades the token in its address, which was judged.
  std::string cookie(const Credentials& credentials, const Identity& identity) const;

  /// As of now: the person may have been removed, or the project shared otherwise.
  Right right(const Identity& identity, const store::Sharing& sharing) const;
  /// The administrator comes first.
  std::vector<store::Person> people() const;
  /// Takes in what `burin user` has changed.
  void refresh();
  /// Does as `burin user` does, and takes that in.
  void change_people(const std::function<void(store::People&)>& change);

 private:
  /// Guesses from one address.
  struct Attempts {
    Attempts();
    TokenBucket bucket;
    /// The latest that were wrong, and right. Those count only once, and these always pass.
    std::deque<std::string> wrong;
    std::deque<std::string> right;
  };
  using Digest = std::string store::Secret::*;

  void read_people();
  bool recognise(std::string_view secret, Digest kind, Identity& identity) const;

  const store::Library& library_;
  AccessOptions options_;
  std::mutex file_mutex_;
  store::People file_;
  std::function<void(const store::Departure&)> on_departure_;
  std::int64_t last_departure_ = 0;
  std::string fault_;  ///< Why the file could not be read the last time.
  mutable std::mutex mutex_;
  std::vector<store::Person> people_;
  std::map<std::string, Attempts> attempts_;
};

}  // namespace burin::api
