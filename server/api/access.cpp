#include "server/api/access.hpp"

#include <openssl/crypto.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/predicate.hpp>

#include "base/digest.hpp"
#include "base/error.hpp"
#include "base/limits.hpp"
#include "server/api/url.hpp"

namespace burin::api {
namespace {

/// Takes the same time wherever the two differ.
bool is_same_secret(std::string_view a, std::string_view b) {
  return a.size() == b.size() && CRYPTO_memcmp(a.data(), b.data(), a.size()) == 0;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

bool is_own_origin(std::string_view origin, std::string_view host) {
  return std::ranges::any_of(std::array{"http://", "https://"}, [&](const char* scheme) {
    return boost::iequals(origin, scheme + std::string(host));
  });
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

Access::Access(std::string_view token, int port)
    : token_digest_(digest(token)),
      cookie_name_(fmt::format("burin_{}", port)),
      cookie_value_(to_hex(digest(fmt::format("cookie {}", token)))) {}

bool Access::is_token(std::string_view text) const {
  return is_same_secret(digest(text), token_digest_);
}

Verdict Access::judge(const Credentials& credentials) const {
  constexpr std::string_view bearer = "Bearer ";
  if (is_token(credentials.query_token) ||
      (boost::istarts_with(credentials.authorization, bearer) &&
       is_token(trimmed(credentials.authorization.substr(bearer.size()))))) {
    return Verdict::allowed;
  }
  const std::string expected = fmt::format("{}={}", cookie_name_, cookie_value_);
  if (std::ranges::none_of(split(credentials.cookies, ';'), [&](std::string_view pair) {
        return is_same_secret(trimmed(pair), expected);
      })) {
    return Verdict::no_token;
  }
  const bool is_own =
      credentials.origin.empty() || is_own_origin(credentials.origin, credentials.host);
  return is_own ? Verdict::allowed : Verdict::foreign_origin;
}

std::string Access::cookie(bool over_tls) const {
  // Without a Path it holds for the page's folder, which may be a sub-path behind a proxy.
  return fmt::format("{}={}; HttpOnly; SameSite=Strict; Max-Age={}{}", cookie_name_, cookie_value_,
                     std::chrono::seconds(limits::cookie_life).count(), over_tls ? "; Secure" : "");
}

}  // namespace burin::api
