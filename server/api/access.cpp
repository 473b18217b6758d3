#include "server/api/access.hpp"

#include <arpa/inet.h>
#include <openssl/crypto.h>
#include <spdlog/spdlog.h>

#include <boost/algorithm/string/predicate.hpp>
#include <nlohmann/json.hpp>

#include "base/digest.hpp"
#include "base/limits.hpp"
#include "base/log.hpp"
#include "server/api/url.hpp"

namespace burin::api {
namespace {

constexpr std::size_t remembered_attempts = 64;

/// Takes the same time wherever the two differ.
bool is_same_secret(std::string_view a, std::string_view b) {
  return a.size() == b.size() && CRYPTO_memcmp(a.data(), b.data(), a.size()) == 0;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

bool is_own_origin(const Credentials& credentials) {
  return credentials.origin.empty() ||
         boost::iequals(
             credentials.origin,
             fmt::format("http{}://{}", credentials.over_tls ? "s" : "", credentials.host));
}

/// An address, or a name that no site can have.
bool is_plain_host(const std::string& host) {
  in6_addr address{};
  const bool is_bracketed = host.starts_with('[') && host.ends_with(']');
  return (is_bracketed ? inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(), &address)
                       : inet_pton(AF_INET, host.c_str(), &address)) == 1 ||
         host.empty() || boost::iequals(host, "localhost") || boost::iends_with(host, ".localhost");
}

/// Returns whether it is new to the list.
bool remember(std::deque<std::string>& latest, const std::string& attempt) {
  if (std::ranges::count(latest, attempt) > 0) return false;
  latest.push_back(attempt);
  if (latest.size() > remembered_attempts) latest.pop_front();
  return true;
}

}  // namespace

void check_token(std::string_view token) {
  if (token.empty() || token.size() > limits::token_bytes ||
      !std::ranges::all_of(token, [](char c) { return c > ' ' && c <= '~'; })) {
    throw Error(
        "the token, from --token or BURIN_TOKEN, must be 1 to {} ASCII characters, without spaces",
        limits::token_bytes);
  }
}

Access::Attempts::Attempts()
    : bucket(limits::failed_logins, 1.0 / limits::failed_login_wait.count()) {}

Access::Access(const std::filesystem::path& data, const store::Library& library,
               AccessOptions options, std::function<void(const store::Departure&)> on_departure)
    : library_(library),
      options_(std::move(options)),
      file_(data),
      on_departure_(std::move(on_departure)),
      people_{{std::string(store::administrator), Role::admin, store::Secret::of(options_.token)}} {
  file_.have_changed();
  read_people();
}

void Access::read_people() {
  // In this order, the departure of each listed person's namesake is among those read.
  const std::vector<store::Person> named = file_.list();
  for (const store::Departure& departure : file_.departures()) {
    if (departure.id <= last_departure_) continue;
    on_departure_(departure);
    last_departure_ = departure.id;
  }
  const std::lock_guard lock(mutex_);
  people_.resize(1);
  people_.insert(people_.end(), named.begin(), named.end());
}

void Access::refresh() {
  const std::lock_guard reading(file_mutex_);
  try {
    if (file_.have_changed() || !fault_.empty()) read_people();
    fault_.clear();
  } catch (const Error& error) {
    if (std::exchange(fault_, error.what()) != error.what())
      spdlog::error("the people stay as they were: {}", fault_);
  }
}

void Access::change_people(const std::function<void(store::People&)>& change) {
  const std::lock_guard writing(file_mutex_);
  change(file_);
  read_people();
}

std::vector<store::Person> Access::people() const {
  const std::lock_guard lock(mutex_);
  return people_;
}

bool Access::is_own_host(const Credentials& credentials) const {
  const auto is_own = [&](std::string_view with_port) {
    const std::string host(with_port.ends_with(']') ? with_port
                                                    : with_port.substr(0, with_port.rfind(':')));
    if (is_plain_host(host)) return true;
    // Without a list, a proxy vouches for its name, and a server on the network may go by any.
    if (options_.hosts.empty()) return credentials.is_proxied || !options_.is_loopback;
    return std::ranges::any_of(options_.hosts,
                               [&](const std::string& own) { return boost::iequals(own, host); });
  };
  return is_own(credentials.host) && is_own(credentials.direct_host);
}

bool Access::recognise(std::string_view secret, Digest kind, Identity& identity) const {
  const std::string shown = to_hex(digest(secret));
  bool is_known = false;
  for (const store::Person& person : people_) {
    if (!is_same_secret(shown, person.secret.*kind)) continue;
    identity = {person.name, person.role, person.secret.token_digest, identity.link,
                identity.address};
    is_known = true;
  }
  if (is_known) return true;
  for (const auto& [id, file] : library_.all()) {
    const std::shared_ptr<const store::Sharing> sharing = file->sharing();
    if (!is_same_secret(shown, sharing->link.*kind)) continue;
    identity.link = sharing->link.token_digest;
    is_known = true;
  }
  return is_known;
}

AccessResult Access::judge(const Credentials& credentials) {
  refresh();
  const std::lock_guard lock(mutex_);
  if (attempts_.size() >= limits::watched_addresses && !attempts_.contains(credentials.address))
    attempts_.erase(std::ranges::max_element(
        attempts_, {}, [](const auto& entry) { return entry.second.bucket.left(); }));
  Attempts& attempts = attempts_[credentials.address];
  AccessResult verdict{AccessResult::no_token, {.address = credentials.address}};
  const auto try_secret = [&](std::string_view secret, Digest kind) {
    if (secret.empty()) return false;
    const std::string attempt = digest(secret);
    const auto was = [&](const std::deque<std::string>& latest) {
      return std::ranges::count(latest, attempt) > 0;
    };
    // While an address waits, a right guess must look like a wrong one.
    if (attempts.bucket.left() < 1 && !was(attempts.right)) {
      if (!was(attempts.wrong)) verdict.outcome = AccessResult::must_wait;
      return false;
    }
    const bool is_known = recognise(secret, kind, verdict.identity);
    if (remember(is_known ? attempts.right : attempts.wrong, attempt) && !is_known) {
      attempts.bucket.spend(1);
      log_event("login_failed", {{"address", credentials.address}});
    }
    return is_known;
  };

  constexpr std::string_view bearer = "Bearer ";
  if (try_secret(credentials.query_token, &store::Secret::token_digest) ||
      (boost::istarts_with(credentials.authorization, bearer) &&
       try_secret(trimmed(credentials.authorization.substr(bearer.size())),
                  &store::Secret::token_digest))) {
    return {AccessResult::allowed, verdict.identity};
  }
  bool has_cookie = false;
  for (const std::string_view pair : split(credentials.cookies, ';')) {
    for (const std::string& name :
         {fmt::format("burin_{}=", options_.port), fmt::format("burin_link_{}=", options_.port)}) {
      if (trimmed(pair).starts_with(name))
        has_cookie |= try_secret(trimmed(pair).substr(name.size()), &store::Secret::cookie_digest);
    }
  }
  if (has_cookie)
    verdict.outcome =
        is_own_origin(credentials) ? AccessResult::allowed : AccessResult::foreign_origin;
  return verdict;
}

std::string Access::cookie(const Credentials& credentials, const Identity& identity) const {
  // A link has a cookie of its own, so that opening one logs nobody out. Without a Path a cookie
  // holds for the page's folder, which may be a sub-path behind a proxy.
  return fmt::format(
      "burin_{}{}={}; HttpOnly; SameSite=Strict; Max-Age={}{}", identity.role ? "" : "link_",
      options_.port, store::Secret::cookie_for(credentials.query_token),
      std::chrono::seconds(limits::cookie_life).count(), credentials.over_tls ? "; Secure" : "");
}

Right Access::right(const Identity& identity, const store::Sharing& sharing) const {
  const Right by_link = !identity.link.empty() && identity.link == sharing.link.token_digest
                            ? Right::view
                            : Right::none;
  const std::lock_guard lock(mutex_);
  const auto person = std::ranges::find_if(people_, [&](const store::Person& each) {
    return each.secret.token_digest == identity.person;
  });
  if (person == people_.end()) return by_link;
  if (person->role == Role::admin) return Right::own;
  const auto named = sharing.people.find(person->name);
  const Right given = person->name == sharing.owner
                          ? Right::own
                          : std::max({by_link, sharing.everyone,
                                      named == sharing.people.end() ? Right::none : named->second});
  return person->role == Role::viewer ? std::min(given, Right::view) : given;
}

}  // namespace burin::api
