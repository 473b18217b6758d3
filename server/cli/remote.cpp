#include "server/cli/remote.hpp"

#include <arpa/inet.h>
#include <curl/curl.h>
#include <spdlog/spdlog.h>

#include <boost/algorithm/string/predicate.hpp>
#include <nlohmann/json.hpp>
#include <thread>

#include "base/limits.hpp"
#include "server/api/access.hpp"
#include "server/api/url.hpp"

namespace burin::cli {
namespace {

constexpr long connect_seconds = 20;
/// An import may be silent for ten minutes.
constexpr long silent_seconds = limits::import_time.count() + 60;

std::size_t collect(char* bytes, std::size_t /*size*/, std::size_t count, void* reply) noexcept {
  std::string& body = *static_cast<std::string*>(reply);
  try {
    if (body.size() + count > limits::download_bytes) return 0;
    body.append(bytes, count);
    return count;
  } catch (const std::bad_alloc&) {
    return 0;
  }
}

std::string url_part(const std::string& url, CURLUPart part) {
  const std::unique_ptr<CURLU, decltype(&curl_url_cleanup)> parsed(curl_url(), curl_url_cleanup);
  char* text = nullptr;
  if (curl_url_set(parsed.get(), CURLUPART_URL, url.c_str(),
                   CURLU_GUESS_SCHEME | CURLU_NON_SUPPORT_SCHEME) != CURLUE_OK ||
      curl_url_get(parsed.get(), part, &text, CURLU_DEFAULT_PORT) != CURLUE_OK)
    return "";
  return std::unique_ptr<char, decltype(&curl_free)>(text, curl_free).get();
}

bool is_loopback(const std::string& host) {
  in_addr four{};
  in6_addr six{};
  if (inet_pton(AF_INET, host.c_str(), &four) == 1)
    return ntohl(four.s_addr) >> 24U == IN_LOOPBACKNET || four.s_addr == INADDR_ANY;
  if (host.starts_with('[') &&
      inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(), &six) == 1)
    return IN6_IS_ADDR_LOOPBACK(&six) || IN6_IS_ADDR_UNSPECIFIED(&six) ||
           (IN6_IS_ADDR_V4MAPPED(&six) && six.s6_addr[12] == IN_LOOPBACKNET);
  return boost::iequals(host, "localhost") || boost::iends_with(host, ".localhost");
}

/// Words for an error about the proxy that curl takes from the environment, without its password.
std::string describe_proxy(const std::string& server) {
  const auto is_set = [](const char* name) { return std::getenv(name) && *std::getenv(name) != 0; };
  const bool has_tls = server.starts_with("https");
  for (const char* name : {has_tls ? "https_proxy" : "http_proxy",
                           has_tls ? "HTTPS_PROXY" : "http_proxy", "all_proxy", "ALL_PROXY"}) {
    if (!is_set(name)) continue;
    return fmt::format(
        " through the proxy {}:{}, which {} names{}", url_part(std::getenv(name), CURLUPART_HOST),
        url_part(std::getenv(name), CURLUPART_PORT), name,
        is_set("no_proxy") || is_set("NO_PROXY") ? " for all that no_proxy does not list" : "");
  }
  return "";
}

int show_upload(void* bar, curl_off_t, curl_off_t, curl_off_t total, curl_off_t sent) {
  if (std::cmp_greater(total, limits::http_body_bytes))
    static_cast<ProgressBar*>(bar)->show(static_cast<double>(sent) / static_cast<double>(total),
                                         std::nullopt, "uploading");
  return 0;
}

}  // namespace

struct Remote::State {
  /// One attempt. `status` is 0 if there was no whole reply.
  void exchange(const std::string& method, const std::string& path, std::string_view body,
                const std::string& key) {
    std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> headers(
        curl_slist_append(nullptr, ("Authorization: Bearer " + token).c_str()),
        curl_slist_free_all);
    if (!handle || !headers) throw std::bad_alloc();
    if (!key.empty()) curl_slist_append(headers.get(), ("Idempotency-Key: " + key).c_str());
    const auto set = [&](CURLoption option, auto value) {
      curl_easy_setopt(handle.get(), option, value);
    };
    std::array<char, CURL_ERROR_SIZE> cause{};
    curl_easy_reset(handle.get());
    reply.clear();
    set(CURLOPT_URL, (server + "/api/v1/" + path).c_str());
    set(CURLOPT_CUSTOMREQUEST, method.c_str());
    set(CURLOPT_HTTPHEADER, headers.get());
    if (method == "POST" || method == "PUT") {
      set(CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(body.size()));
      set(CURLOPT_POSTFIELDS, body.empty() ? "" : body.data());
    }
    if (is_direct()) set(CURLOPT_PROXY, "");
    if (!authority.empty()) set(CURLOPT_CAINFO, authority.c_str());
    set(CURLOPT_CONNECTTIMEOUT, connect_seconds);
    set(CURLOPT_LOW_SPEED_LIMIT, 1L);
    set(CURLOPT_LOW_SPEED_TIME, silent_seconds);
    set(CURLOPT_WRITEFUNCTION, collect);
    set(CURLOPT_WRITEDATA, &reply);
    set(CURLOPT_NOPROGRESS, 0L);
    set(CURLOPT_XFERINFOFUNCTION, show_upload);
    set(CURLOPT_XFERINFODATA, &bar);
    set(CURLOPT_ERRORBUFFER, cause.data());
    const CURLcode result = curl_easy_perform(handle.get());
    set(CURLOPT_ERRORBUFFER, static_cast<char*>(nullptr));
    if (result == CURLE_WRITE_ERROR) throw Error("{} is too large for this machine's memory", path);
    status = 0;
    if (result == CURLE_OK) curl_easy_getinfo(handle.get(), CURLINFO_RESPONSE_CODE, &status);
    fault = result == CURLE_OK ? fmt::format("it answers with status {}", status) : cause.data();
    char* elsewhere = nullptr;
    if (curl_easy_getinfo(handle.get(), CURLINFO_REDIRECT_URL, &elsewhere) == CURLE_OK && elsewhere)
      fault = fmt::format(
          "it redirects to {}, where the token is not sent; if that is the server, pass its "
          "address as --server",
          printable(elsewhere));
  }

  bool is_direct() const { return is_loopback(url_part(server, CURLUPART_HOST)); }
  std::string route() const { return server + (is_direct() ? "" : describe_proxy(server)); }

  ProgressBar& bar;
  std::string server;
  std::string token;
  std::string authority;
  std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> handle{curl_easy_init(), curl_easy_cleanup};
  bool has_answered = false;
  long status = 0;
  std::string reply;
  std::string fault;
};

Remote::Remote(const JobOptions& options, ProgressBar& bar)
    : state_(
          std::make_unique<State>(State{bar, options.server, options.token, options.authority})) {
  // The address that `serve` prints will do, token and all.
  std::string& server = state_->server;
  if (const std::size_t query = server.find('?'); query != std::string::npos) {
    const auto target = api::parse_target("/" + server.substr(query));
    if (target && state_->token.empty()) state_->token = target->parameter("token");
    server.erase(query);
  }
  server.erase(server.find_last_not_of('/') + 1);
  if (!server.starts_with("http://") && !server.starts_with("https://"))
    throw Error("--server {}: use an address that starts with http:// or https://", server);
  if (state_->token.empty()) throw Error("there is no token; pass --token, or set BURIN_TOKEN");
  api::check_token(state_->token);
}

Remote::~Remote() = default;

std::string Remote::send(const std::string& method, const std::string& path, std::string_view body,
                         const std::string& idempotency_key) {
  State& state = *state_;
  for (std::optional<Stopwatch> absence;; std::this_thread::sleep_for(std::chrono::seconds(1))) {
    state.exchange(method, path, body, idempotency_key);
    const bool is_good = state.status / 100 == 2;
    state.has_answered |= is_good;
    if (is_good) return std::move(state.reply);

    const nlohmann::json error = nlohmann::json::parse(state.reply, nullptr, false);
    const bool is_burins = error.contains("code") && error.contains("message");
    if (is_burins) state.fault = printable(JsonReader(error)["message"].text());
    const bool may_pass = state.status == 0 || (state.status >= 502 && state.status <= 504);
    if (is_burins && !may_pass) throw Refusal(JsonReader(error)["code"].text(), state.fault);
    if (!may_pass || !(state.has_answered || is_burins) ||
        (absence && absence->elapsed() > limits::server_absence))
      throw Error("cannot use the server {}: {}", state.route(), state.fault);
    if (absence) continue;
    absence.emplace();
    state.bar.clear();
    spdlog::warn("waiting for the server: {}", state.fault);
  }
}

nlohmann::json Remote::call(const std::string& method, const std::string& path,
                            std::string_view body, const std::string& idempotency_key) {
  nlohmann::json reply =
      nlohmann::json::parse(send(method, path, body, idempotency_key), nullptr, false);
  if (!reply.is_object()) throw Error("{} does not answer as Burin does", state_->route());
  return reply;
}

}  // namespace burin::cli
