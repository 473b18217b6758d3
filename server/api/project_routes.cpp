// Projects as wholes, their versions, and the bin.
#include <ctime>

#include "base/log.hpp"
#include "server/api/call.hpp"
#include "server/store/names.hpp"

namespace burin::api {
namespace {

using nlohmann::json;

json summarise(const Call& call, const std::string& id, const store::ProjectFile& file) {
  const store::Summary summary = file.summary();
  json entry{{"id", id},
             {"name", id},
             {"objects", json::array()},
             {"warnings", json::array()},
             {"modified", summary.modified},
             {"bytes", summary.bytes},
             {"thumbnail", summary.has_thumbnail},
             {"owner", file.sharing()->owner},
             {"right", to_string(call.right(file))}};
  // An open project may be ahead of its file.
  const std::shared_ptr<projects::OpenProject> open_project = call.services.projects.find_open(id);
  if (open_project || !summary.outline.empty())
    entry.update(
        json::parse(open_project ? store::outline_of(*open_project->snapshot()) : summary.outline));
  if (summary.fault && !open_project) entry["fault"] = *summary.fault;
  return entry;
}

json describe_version(const store::Version& version) {
  return {{"id", version.id}, {"name", version.name}, {"created", version.created}};
}

/// Those that the caller owns.
std::map<std::string, store::Deleted> own_bin(const Call& call) {
  std::map<std::string, store::Deleted> bin = call.services.projects.library().bin();
  std::erase_if(bin,
                [&](const auto& entry) { return call.right(*entry.second.file) < Right::own; });
  return bin;
}

const std::string& named_entry(const Call& call) {
  if (!own_bin(call).contains(call.names[0]))
    throw NotFound("not_found", "the bin has no \"{}\"", call.names[0]);
  return call.names[0];
}

void purge(const Call& call, const std::string& entry) {
  call.services.projects.library().purge(entry);
  log_event("project_purged", {{"entry", entry}, {"person", call.identity.name}});
}

}  // namespace

json describe_project(const Call& call, projects::OpenProject& open_project) {
  json entry =
      summarise(call, open_project.id(), *call.services.projects.library().find(open_project.id()));
  entry["scene"] = *open_project.description();
  entry["warnings"] = entry["scene"]["warnings"];
  return entry;
}

Answer connect(Call& call) {
  const std::string_view given = call.target.parameter("project");
  const std::string id = given.empty() ? call.services.projects.served() : std::string(given);
  std::shared_ptr<store::ProjectFile> file = call.require(id, Right::view);
  if (call.wants_websocket)
    return Upgrade{call.services.projects.open(id), call.identity, std::move(file)};
  Reply reply = error_reply(426, "websocket_only", "/ws takes WebSocket connections only");
  reply.headers.emplace_back("Upgrade", "websocket");
  return reply;
}

Answer list_projects(Call& call) {
  std::vector<json> list;
  for (const auto& [id, file] : call.services.projects.library().all()) {
    if (call.right(*file) != Right::none) list.push_back(summarise(call, id, *file));
  }
  std::ranges::stable_sort(list, std::greater(), [&](const json& entry) {
    return std::pair(entry["id"] == call.services.projects.served(),
                     entry["modified"].get<std::int64_t>());
  });
  return json_reply({{"projects", list}});
}

Answer create_project(Call& call) {
  const JsonReader body = call.body();
  const std::optional<std::string> name =
      body["name"] ? std::optional(body["name"].name()) : std::nullopt;
  call.require_room(call.identity.name, 0);
  projects::ProjectRegistry& projects = call.services.projects;
  sculpt::Document document;
  std::string bytes;
  std::optional<store::ArchiveReader> archive;
  std::string thumbnail;
  if (body["copy_of"]) {
    thumbnail = call.require(body["copy_of"].text(), Right::edit)->note("thumbnail");
    document = *projects.open(body["copy_of"].text())->snapshot();
    document.name = as_name(document.name + " copy");

  } else if (body["upload"]) {
    bytes = import_upload(call, imports::ImportKind::scene);
    document = archive.emplace(bytes).current();
  } else {
    document = make_primitive(body);
  }
  document.name = name.value_or(document.name);

  const std::string wanted = store::id_for(document.name);
  const std::string id = projects.library().add(
      wanted, std::make_shared<const sculpt::Document>(std::move(document)),
      [&](store::ProjectFile& file) {
        file.change_sharing([&](store::Sharing& sharing) { sharing.owner = call.identity.name; });
        if (!thumbnail.empty()) file.set_note("thumbnail", thumbnail);
        if (archive) {
          for (const store::Version& version : archive->versions())
            file.add_version(version, archive->load(version));
        }
        call.require_room(call.identity.name, 0);
        call.services.check_quota(call.identity.name, file.summary().bytes);
      });
  use_up_upload(call);
  log_event("project_created", {{"project", id}, {"person", call.identity.name}});
  return json_reply(describe_project(call, *projects.open(id)), 201);
}

Answer get_project(Call& call) {
  return json_reply(describe_project(call, *call.open_project()));
}

Answer rename_project(Call& call) {
  const std::string name = call.body()["name"].name();
  const std::shared_ptr<projects::OpenProject> open_project = call.open_project();
  {
    const projects::OpenProject::Lock lock = open_project->lock();
    lock.project().rename(name);
    lock.save();
  }
  open_project->saver().flush();
  return json_reply(summarise(call, open_project->id(), *call.file()));
}

Answer delete_project(Call& call) {
  call.services.projects.remove(call.names[0]);
  log_event("project_deleted", {{"project", call.names[0]}, {"person", call.identity.name}});
  return Reply{.status = 204};
}

Answer list_bin(Call& call) {
  json list = json::array();
  for (const auto& [entry, deleted] : own_bin(call)) {
    const store::Summary summary = deleted.file->summary();
    list.insert(list.begin(),
                json{{"id", entry},
                     {"name", summary.outline.empty() ? json(deleted.project)
                                                      : json::parse(summary.outline)["name"]},
                     {"owner", deleted.file->sharing()->owner},
                     {"bytes", summary.bytes},
                     {"deleted", deleted.time},
                     {"expires", deleted.time + std::chrono::seconds(limits::bin_life).count()}});
  }
  return json_reply({{"projects", list}});
}

Answer empty_bin(Call& call) {
  for (const auto& [entry, deleted] : own_bin(call)) purge(call, entry);
  return Reply{.status = 204};
}

Answer restore_from_bin(Call& call) {
  store::Library& library = call.services.projects.library();
  const std::string id = library.restore(named_entry(call));
  log_event("project_restored", {{"project", id}, {"person", call.identity.name}});
  return json_reply(summarise(call, id, *library.find(id)));
}

Answer delete_from_bin(Call& call) {
  purge(call, named_entry(call));
  return Reply{.status = 204};
}

Answer get_thumbnail(Call& call) {
  std::string jpeg = call.file()->note("thumbnail");
  if (jpeg.empty())
    throw NotFound("not_found", "the project gets its thumbnail when it is first viewed");
  return Reply{.content_type = "image/jpeg", .body = std::move(jpeg)};
}

Answer list_versions(Call& call) {
  json list = json::array();
  for (const store::Version& version : call.file()->versions())
    list.insert(list.begin(), describe_version(version));
  return json_reply({{"versions", list}});
}

Answer add_version(Call& call) {
  call.require_room(call.file()->sharing()->owner, 0);
  const store::Version version{.name = call.body()["name"].name(), .created = std::time(nullptr)};
  return json_reply(
      describe_version(call.file()->add_version(version, *call.open_project()->snapshot())), 201);
}

Answer delete_version(Call& call) {
  call.file()->remove_version(parse_count("the version", call.names[1], 0, INT32_MAX));
  return Reply{.status = 204};
}

}  // namespace burin::api
