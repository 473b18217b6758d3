#include "server/api/routes.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <charconv>

#include "server/api/call.hpp"
#include "server/api/openapi.hpp"
#include "server/api/page_files.hpp"
#include "server/store/disk_reserve.hpp"

namespace burin::api {
namespace {

using Path = std::vector<std::string>;

constexpr const char* json_type = "application/json";

/// A role on the server, or a right in the project that the path names first.
enum class Need { anyone, viewer, artist, admin, view, edit, own };
constexpr std::array need_names{"anyone", "viewer", "artist", "admin", "view", "edit", "own"};

struct Route {
  std::string_view method;
  std::string_view path;  ///< A star stands for any one part.
  Need need;
  RunOn run_on;
  Answer (*handle)(Call&);
};

Answer get_openapi(Call& /*call*/) {
  return Reply{.content_type = json_type, .body = openapi_document()};
}

const std::vector<Route> routes{
    {"GET", "ws", Need::anyone, RunOn::project, connect},
    {"GET", "api/v1/projects", Need::anyone, RunOn::disk, list_projects},
    {"POST", "api/v1/projects", Need::artist, RunOn::slow, create_project},
    {"GET", "api/v1/projects/*", Need::view, RunOn::project, get_project},
    {"PATCH", "api/v1/projects/*", Need::own, RunOn::project, rename_project},
    {"DELETE", "api/v1/projects/*", Need::own, RunOn::project, delete_project},
    {"GET", "api/v1/projects/*/thumbnail.jpg", Need::view, RunOn::project, get_thumbnail},
    {"GET", "api/v1/projects/*/archive.burin", Need::edit, RunOn::slow, download_archive},
    {"POST", "api/v1/projects/*/objects", Need::edit, RunOn::slow, add_objects},
    {"POST", "api/v1/projects/*/objects/*/maps", Need::edit, RunOn::slow, replace_map},
    {"POST", "api/v1/projects/*/objects/*/mesh", Need::edit, RunOn::slow, replace_mesh},
    {"POST", "api/v1/projects/*/objects/*/fills", Need::edit, RunOn::slow, add_fill},
    {"POST", "api/v1/projects/*/layers/*/maps", Need::edit, RunOn::slow, replace_layer_map},
    {"POST", "api/v1/projects/*/objects/*/resample", Need::edit, RunOn::slow, resample_object},
    {"GET", "api/v1/projects/*/objects/*/*", Need::edit, RunOn::slow, download_from_object},
    {"POST", "api/v1/projects/*/environment", Need::edit, RunOn::slow, replace_environment},
    {"POST", "api/v1/projects/*/stamps", Need::edit, RunOn::slow, add_stamp},
    {"GET", "api/v1/projects/*/stamps/*", Need::edit, RunOn::project, download_stamp},
    {"DELETE", "api/v1/projects/*/stamps/*", Need::edit, RunOn::project, delete_stamp},
    {"GET", "api/v1/projects/*/versions", Need::edit, RunOn::project, list_versions},
    {"POST", "api/v1/projects/*/versions", Need::edit, RunOn::slow, add_version},
    {"DELETE", "api/v1/projects/*/versions/*", Need::own, RunOn::project, delete_version},
    {"POST", "api/v1/projects/*/versions/*/restore", Need::edit, RunOn::slow, restore_version},
    {"GET", "api/v1/projects/*/source", Need::edit, RunOn::project, get_source},
    {"POST", "api/v1/projects/*/source/reload", Need::edit, RunOn::slow, reload_source},
    {"GET", "api/v1/projects/*/sharing", Need::own, RunOn::instant, get_sharing},
    {"PATCH", "api/v1/projects/*/sharing", Need::own, RunOn::project, change_sharing},
    {"POST", "api/v1/projects/*/link", Need::own, RunOn::project, make_link},
    {"DELETE", "api/v1/projects/*/link", Need::own, RunOn::project, withdraw_link},
    {"GET", "api/v1/bin", Need::artist, RunOn::disk, list_bin},
    {"DELETE", "api/v1/bin", Need::artist, RunOn::project, empty_bin},
    {"POST", "api/v1/bin/*/restore", Need::artist, RunOn::project, restore_from_bin},
    {"DELETE", "api/v1/bin/*", Need::artist, RunOn::project, delete_from_bin},
    {"GET", "api/v1/me", Need::anyone, RunOn::instant, get_me},
    {"GET", "api/v1/people", Need::artist, RunOn::disk, list_people},
    {"POST", "api/v1/people", Need::admin, RunOn::disk, add_person},
    {"PATCH", "api/v1/people/*", Need::admin, RunOn::disk, change_person},
    {"DELETE", "api/v1/people/*", Need::admin, RunOn::disk, remove_person},
    {"POST", "api/v1/people/*/token", Need::admin, RunOn::disk, replace_token},
    {"GET", "api/v1/status", Need::admin, RunOn::project, get_status},
    {"GET", "metrics", Need::viewer, RunOn::project, get_metrics},
    {"GET", "api/v1/shapes/*", Need::anyone, RunOn::project, download_shape},
    {"GET", "api/v1/patterns/*", Need::anyone, RunOn::project, download_pattern},
    {"POST", "api/v1/uploads", Need::artist, RunOn::disk, create_upload},
    {"PUT", "api/v1/uploads/*/*", Need::artist, RunOn::disk, receive_file},
    {"GET", "api/v1/uploads/*", Need::artist, RunOn::disk, get_upload},
    {"POST", "api/v1/uploads/*/inspect", Need::artist, RunOn::slow, inspect_upload},
    {"DELETE", "api/v1/uploads/*", Need::artist, RunOn::disk, delete_upload},
    {"POST", "api/v1/jobs", Need::artist, RunOn::slow, submit_job},
    {"GET", "api/v1/jobs", Need::artist, RunOn::instant, list_jobs},
    {"GET", "api/v1/jobs/*", Need::artist, RunOn::instant, get_job},
    {"PATCH", "api/v1/jobs/*", Need::artist, RunOn::project, change_job},
    {"DELETE", "api/v1/jobs/*", Need::artist, RunOn::project, cancel_job},
    {"POST", "api/v1/jobs/*/retry", Need::artist, RunOn::project, retry_job},
    {"GET", "api/v1/jobs/*/preview.jpg", Need::artist, RunOn::disk, get_job_preview},
    {"GET", "api/v1/jobs/*/stats", Need::artist, RunOn::project, get_job_stats},
    {"GET", "api/v1/jobs/*/results", Need::artist, RunOn::project, list_results},
    {"GET", "api/v1/jobs/*/results/*", Need::artist, RunOn::project, download_result},
    {"GET", "api/v1/jobs/*/results.zip", Need::artist, RunOn::project, download_results},
    {"GET", "api/v1/openapi.json", Need::anyone, RunOn::instant, get_openapi},
};

/// What stands for the stars, if the path fits.
std::optional<Path> match(const Route& route, const Path& path) {
  const std::vector<std::string_view> parts = split(route.path, '/');
  if (parts.size() != path.size()) return std::nullopt;
  Path names;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (parts[i] == "*") names.push_back(path[i]);
    if (parts[i] != "*" && parts[i] != path[i]) return std::nullopt;
  }
  return names;
}

Reply with_header(Reply reply, std::string name, std::string value) {
  reply.headers.emplace_back(std::move(name), std::move(value));
  return reply;
}

Plan at_once(Reply reply) {
  return {.answer = [made = std::move(reply)](const std::string&) { return made; }};
}

void check_need(const Call& call, Need need) {
  const auto steps_from = [&](Need first) {
    return static_cast<int>(need) - static_cast<int>(first);
  };
  if (need >= Need::view) {
    call.require(call.names.at(0), static_cast<Right>(steps_from(Need::view) + 1));
  } else if (const auto role = static_cast<Role>(steps_from(Need::viewer));
             need != Need::anyone && call.identity.role < role) {
    throw Forbidden("this needs the role {}, and you are {}", to_string(role),
                    call.identity.role ? to_string(*call.identity.role) : "a guest");
  }
}

Plan plan_for(const Route& route, Call call) {
  try {
    check_need(call, route.need);
  } catch (const Error&) {
    return at_once(reply_to_exception());
  }
  const auto shared = std::make_shared<Call>(std::move(call));
  const auto answer = [&route, shared](const std::string& body) -> Answer {
    try {
      check_need(*shared, route.need);  // Its body may have been long in coming.
      shared->document = body.empty() ? nlohmann::json::object() : parse_json(body);
      Answer made = route.handle(*shared);
      if (auto* reply = std::get_if<Reply>(&made))
        *reply = within_range(std::move(*reply), *shared);
      return made;
    } catch (...) {
      return reply_to_exception();
    }
  };
  return {route.run_on, route.method == "PUT", answer,
          shared->identity.is_admin() ? "" : shared->identity.name};
}

Reply refusal_for(const AccessResult& verdict) {
  if (verdict.outcome == AccessResult::foreign_origin)
    return error_reply(403, "foreign_origin",
                       "the cookie counts only for this server's own page; behind a proxy, pass on "
                       "the Host and X-Forwarded-Proto headers");
  if (verdict.outcome == AccessResult::must_wait) {
    const std::string seconds = std::to_string(limits::failed_login_wait.count());
    return with_header(
        error_reply(
            429, "too_many_logins",
            fmt::format("too many wrong tokens have come from your address; wait {} s", seconds)),
        "Retry-After", seconds);
  }
  return with_header(
      error_reply(401, "unauthorized",
                  "the token is missing or wrong; send it as Authorization: Bearer TOKEN"),
      "WWW-Authenticate", "Bearer");
}

Plan find_route(const Request& request, const Target& target, const Identity& identity,
                Services& services) {
  std::string allowed;
  for (const Route& route : routes) {
    std::optional<Path> names = match(route, target.segments);
    if (!names) continue;
    if (route.method == request.method || (route.method == "GET" && request.method == "HEAD"))
      return plan_for(route, {services, identity, target, std::move(*names), request.body_bytes,
                              request.wants_websocket, std::string(request.idempotency_key),
                              std::string(request.range), std::string(request.if_range)});
    allowed += fmt::format("{}{}", allowed.empty() ? "" : ", ",
                           route.method == "GET" ? "GET, HEAD" : route.method);
  }
  if (allowed.empty() && (page_file(target.segments) || target.segments == Path{"healthz"}))
    allowed = "GET, HEAD";
  if (allowed.empty())
    return at_once(error_reply(
        404, "not_found",
        fmt::format("there is no route {}", request.target.substr(0, request.target.find('?')))));
  return at_once(with_header(
      error_reply(405, "bad_method",
                  fmt::format("{} is not allowed here; use {}", request.method, allowed)),
      "Allow", allowed));
}

}  // namespace

Reply json_reply(const nlohmann::json& value, unsigned status) {
  return {.status = status, .content_type = json_type, .body = dump_json(value)};
}

Reply attachment(const char* content_type, const std::string& name, std::string bytes) {
  return with_header(
      {.content_type = content_type, .body = std::move(bytes)}, "Content-Disposition",
      fmt::format("attachment; filename=\"{0}\"; filename*=UTF-8''{0}", percent_encode(name)));
}

Reply error_reply(unsigned status, std::string code, std::string message) {
  return {.status = status,
          .content_type = json_type,
          .body = protocol::encode(protocol::Refusal{std::move(code), std::move(message)})};
}

Reply reply_to_exception() {
  try {
    throw;
  } catch (const NotFound& error) {
    return error_reply(404, error.code, error.what());
  } catch (const Forbidden& error) {
    return error_reply(403, "forbidden", error.what());
  } catch (const jobs::Conflict& error) {
    return error_reply(409, error.code, error.what());
  } catch (const Busy& error) {
    return with_header(error_reply(503, "busy", error.what()), "Retry-After", "1");
  } catch (const imports::TooLarge& error) {
    return error_reply(413, "too_large", error.what());
  } catch (const imports::BadImport& error) {
    return error_reply(422, "bad_import", error.what());
  } catch (const sculpt::BadEdit& error) {
    return error_reply(422, "bad_edit", error.what());
  } catch (const store::BadProject& error) {
    return error_reply(409, "bad_project", error.what());
  } catch (const OverQuota& error) {
    return error_reply(507, "over_quota", error.what());
  } catch (const OverBudget& error) {
    return error_reply(503, "out_of_memory", error.what());
  } catch (const store::StorageFailed& error) {
    return error_reply(507, "storage_failed", error.what());
  } catch (const Error& error) {
    return error_reply(400, "bad_request", error.what());
  } catch (const std::exception& error) {
    spdlog::error("a request failed: {}", error.what());
    return error_reply(500, "failed",
                       "the server ran short of memory, or met a fault that is in its log");
  }
}

const sculpt::SculptObject& find_object(const sculpt::Document& document,
                                        const std::string& sculpted) {
  const auto found = std::ranges::find_if(document.objects, [&](const sculpt::SculptObject& each) {
    return each.object.name == sculpted;
  });
  if (found == document.objects.end())
    throw NotFound("no_object", R"("{}" has no object "{}")", document.name, sculpted);
  return *found;
}

std::int64_t parse_count(std::string_view what, std::string_view text, std::int64_t low,
                         std::int64_t high) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || value < low || value > high)
    throw Error("{} is \"{}\"; use a whole number from {} to {}", what, text, low, high);
  return value;
}

Plan route(Request request, Services& services) {
  const std::optional<Target> target = parse_target(request.target);
  if (!target)
    return at_once(error_reply(400, "bad_request",
                               "the path must start with a slash, and % must have two hex digits"));
  const bool only_reads = request.method == "GET" || request.method == "HEAD";
  request.credentials.query_token = target->parameter("token");
  if (only_reads && target->segments == Path{"healthz"})
    return at_once(json_reply({{"status", "ok"}}));
  Access& access = services.access;
  if (!access.is_own_host(request.credentials))
    return at_once(
        error_reply(403, "foreign_host",
                    "the server does not go by this name; start it with --allow-host NAME"));

  if (std::optional<Reply> file = only_reads ? page_file(target->segments) : std::nullopt) {
    const Credentials token{.query_token = request.credentials.query_token,
                            .address = request.credentials.address,
                            .over_tls = request.credentials.over_tls};
    const AccessResult verdict =
        token.query_token.empty() ? AccessResult{AccessResult::no_token} : access.judge(token);
    if (verdict.outcome == AccessResult::must_wait) return at_once(refusal_for(verdict));
    if (verdict.outcome == AccessResult::allowed)
      file->headers.emplace_back("Set-Cookie", access.cookie(token, verdict.identity));
    return at_once(std::move(*file));
  }
  const AccessResult verdict = access.judge(request.credentials);
  return verdict.outcome == AccessResult::allowed
             ? find_route(request, *target, verdict.identity, services)
             : at_once(refusal_for(verdict));
}

std::vector<std::string> list_routes() {
  std::vector<std::string> names;
  names.reserve(routes.size());
  for (const Route& each : routes) names.push_back(fmt::format("{} /{}", each.method, each.path));
  return names;
}

nlohmann::json describe_routes() {
  nlohmann::json list;
  for (const Route& each : routes) {
    list.push_back({{"method", each.method},
                    {"path", fmt::format("/{}", each.path)},
                    {"needs", need_names.at(static_cast<std::size_t>(each.need))}});
  }
  return list;
}

void Call::require_room(const std::string& person, std::uint64_t bytes) const {
  store::require_disk_space(services.projects.library().data_folder(), bytes);
  services.check_quota(person, bytes);
}

void Call::require_presence() const {
  const auto is_caller = [&](const store::Person& each) {
    return each.secret.token_digest == identity.person;
  };
  if (std::ranges::none_of(services.access.people(), is_caller))
    throw Forbidden("your token no longer works");
}

std::shared_ptr<store::ProjectFile> Call::require(const std::string& project, Right needed) const {
  std::shared_ptr<store::ProjectFile> found = services.projects.library().find(project);
  const Right held = right(*found);
  if (held == Right::none) throw NotFound("no_project", "there is no project \"{}\"", project);
  if (held < needed)
    throw Forbidden("{}", needed == Right::own ? "only the project's owner may do this"
                                               : "you may only view this project");
  return found;
}

}  // namespace burin::api
