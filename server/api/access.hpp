// Who may use the server: whoever holds its token.
#pragma once

#include <string>
#include <string_view>

namespace burin::api {

/// Throws an Error unless the text can serve as a token.
void check_token(std::string_view token);

/// What a request shows of itself. Each is empty where the request lacks it.
struct Credentials {
  std::string_view authorization;
  std::string_view query_token;
  std::string_view cookies;
  std::string_view origin;
  std::string_view host;  ///< As the browser named it: a proxy's X-Forwarded-Host, or else Host.
};

enum class Verdict { allowed, no_token, foreign_origin };

class Access {
 public:
  /// Browsers share cookies among the ports of a host, so the port goes into the cookie's name.
  Access(std::string_view token, int port);

  /// A browser sends its cookie on behalf of any page, so that counts only from the server's own.
  Verdict judge(const Credentials& credentials) const;
  bool is_token(std::string_view text) const;
  /// The Set-Cookie value for which the page trades the token.
  std::string cookie(bool over_tls) const;

 private:
  std::string token_digest_;
  std::string cookie_name_;
  std::string cookie_value_;
};

}  // namespace burin::api
