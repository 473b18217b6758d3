#include "server/net/routes.hpp"

#include <algorithm>
#include <array>

#include "protocol/server_messages.hpp"
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/maps.hpp"
#include "server/net/url.hpp"
#include "server/net/web_files.hpp"
#include "server/stream/scheduler.hpp"

namespace burin::net {
namespace {

using Answer = std::variant<Reply, SlowReply, Upgrade>;
using Path = std::vector<std::string>;

constexpr const char* json_type = "application/json";

struct MapFormat {
  std::string_view extension;
  const char* content_type;
  formats::SampleType samples;
  std::string (*encode)(const formats::Raster&);
};

constexpr std::array<MapFormat, 3> map_formats{{
    {"png", "image/png", formats::SampleType::u16, formats::encode_png},
    {"tif", "image/tiff", formats::SampleType::u16, formats::encode_tiff},
    {"exr", "image/x-exr", formats::SampleType::f32, formats::encode_exr},
}};

std::optional<Reply> page_file(const Path& path) {
  const std::string name = path[0].empty() ? "index.html" : path[0];
  const std::optional<std::string_view> content = path.size() == 1 ? web_file(name) : std::nullopt;
  if (!content) return std::nullopt;
  const char* type = "text/html; charset=utf-8";
  if (name.ends_with(".js")) type = "text/javascript; charset=utf-8";
  if (name.ends_with(".css")) type = "text/css; charset=utf-8";
  if (name.ends_with(".svg")) type = "image/svg+xml";
  return Reply{.content_type = type, .body = std::string(*content)};
}

Reply no_project(std::string_view id, const sculpt::Project& project) {
  return error_reply(
      404, "no_project",
      fmt::format("there is no project \"{}\"; this server has \"{}\"", id, project.id()));
}

Reply encode_map(const sculpt::Project& project, int object, const MapFormat& format, bool fit) {
  try {
    const formats::ExportedHeights heights =
        formats::export_heights(project.snapshot(object), format.samples, fit);
    const std::string file = fmt::format(
        "{}_displacement.{}", project.stage().scene().objects[object].name, format.extension);
    Reply reply{.content_type = format.content_type,
                .body = format.encode(heights.raster),
                .headers = {{"Content-Disposition",
                             fmt::format("attachment; filename=\"{0}\"; filename*=UTF-8''{0}",
                                         percent_encode(file))},
                            {"Burin-Scale", fmt::format("{}", heights.scale)},
                            {"Burin-Midlevel", fmt::format("{}", heights.midlevel)}}};
    if (heights.clipped_texels > 0)
      reply.headers.emplace_back("Burin-Clipped-Texels", std::to_string(heights.clipped_texels));
    return reply;
  } catch (const std::exception& error) {
    return error_reply(500, "export_failed",
                       fmt::format("the map could not be written: {}", error.what()));
  }
}

/// For /api/v1/projects/ID/objects/NAME/FILE.
Answer download_map(const Target& target, const sculpt::Project& project) {
  const std::string& id = target.segments[3];
  const std::string& name = target.segments[5];
  const std::string& file = target.segments[6];
  if (id != project.id()) return no_project(id, project);
  const auto& objects = project.stage().scene().objects;
  const auto object = std::ranges::find(objects, name, &scene::Object::name);
  if (object == objects.end()) {
    return error_reply(404, "no_object",
                       fmt::format(R"(project "{}" has no object "{}")", id, name));
  }
  if (!object->displacement)
    return error_reply(404, "no_map", fmt::format("\"{}\" has no displacement map", name));
  const auto* format = std::ranges::find_if(map_formats, [&](const MapFormat& candidate) {
    return file == fmt::format("displacement.{}", candidate.extension);
  });
  if (format == map_formats.end()) {
    return error_reply(404, "not_found",
                       fmt::format("there is no \"{}\"; use displacement.png, .tif or .exr", file));
  }
  const std::string_view fit = target.parameter("fit");
  if (!fit.empty() && fit != "0" && fit != "1") {
    return error_reply(400, "bad_request", fmt::format("fit is \"{}\"; use 0 or 1", fit));
  }
  return SlowReply([&project, index = static_cast<int>(object - objects.begin()), format,
                    fits = fit == "1"] { return encode_map(project, index, *format, fits); });
}

Answer guarded_route(const Request& request, const Target& target, const sculpt::Project& project) {
  const Path& path = target.segments;
  if (path == Path{"ws"}) {
    const std::string_view id = target.parameter("project");
    if (!id.empty() && id != project.id()) return no_project(id, project);
    if (request.wants_websocket) return Upgrade{};
    Reply reply = error_reply(426, "websocket_only", "/ws takes WebSocket connections only");
    reply.headers.emplace_back("Upgrade", "websocket");
    return reply;
  }
  const Path projects{"api", "v1", "projects"};
  if (path == projects) {
    return Reply{.content_type = json_type,
                 .body = protocol::encode(std::vector{stream::summarise(project)})};
  }
  if (path.size() == 7 && std::equal(projects.begin(), projects.end(), path.begin()) &&
      path[4] == "objects") {
    return download_map(target, project);
  }
  return error_reply(
      404, "not_found",
      fmt::format("there is no route {}", request.target.substr(0, request.target.find('?'))));
}

}  // namespace

Reply error_reply(unsigned status, std::string code, std::string message) {
  return {.status = status,
          .content_type = json_type,
          .body = protocol::encode(protocol::Refusal{std::move(code), std::move(message)})};
}

Answer route(Request request, const Access& access, const sculpt::Project& project) {
  const std::optional<Target> target = parse_target(request.target);
  if (!target)
    return error_reply(400, "bad_request",
                       "the path must start with a slash, and % must have two hex digits");
  const bool only_reads = request.method == "GET" || request.method == "HEAD";
  request.credentials.query_token = target->parameter("token");

  if (only_reads && target->segments == Path{"healthz"})
    return Reply{.content_type = json_type, .body = R"({"status":"ok"})"};
  if (std::optional<Reply> file = only_reads ? page_file(target->segments) : std::nullopt) {
    if (access.is_token(request.credentials.query_token)) {
      file->headers.emplace_back("Set-Cookie", access.cookie(request.over_tls));
    }
    return *file;
  }

  const Verdict verdict = access.judge(request.credentials);
  if (verdict == Verdict::foreign_origin) {
    return error_reply(403, "foreign_origin",
                       "the cookie counts only for this server's own page; behind a proxy, pass on "
                       "the Host header");
  }
  if (verdict == Verdict::no_token) {
    Reply reply =
        error_reply(401, "unauthorized",
                    "the token is missing or wrong; send it as Authorization: Bearer TOKEN");
    reply.headers.emplace_back("WWW-Authenticate", "Bearer");
    return reply;
  }
  if (!only_reads) {
    Reply reply = error_reply(405, "bad_method",
                              fmt::format("{} is not allowed here; use GET", request.method));
    reply.headers.emplace_back("Allow", "GET, HEAD");
    return reply;
  }
  return guarded_route(request, *target, project);
}

}  // namespace burin::net
