// People, sharing, and what an administrator sees of the server.
#include "base/digest.hpp"
#include "base/log.hpp"
#include "server/api/call.hpp"

namespace burin::api {
namespace {

using nlohmann::json;

json describe_sharing(const store::Sharing& sharing) {
  json entry = sharing.describe();
  entry["link"] = !sharing.link.token_digest.empty();
  return entry;
}

json describe_device(const scheduling::DeviceStatus& device) {
  json projects = json::array();
  for (const scheduling::ProjectStatus& loaded : device.projects) {
    json viewers = json::array();
    for (const clients::ClientStatus& viewer : loaded.viewers) {
      viewers.push_back({{"id", viewer.id},
                         {"name", viewer.name},
                         {"address", viewer.address},
                         {"right", to_string(viewer.right)},
                         {"width", viewer.size.x},
                         {"height", viewer.size.y},
                         {"seconds", std::round(viewer.seconds)},
                         {"frames", viewer.frames},
                         {"device_ms", std::round(viewer.device_ms)},
                         {"queued_inputs", viewer.queued_inputs},
                         {"sculpting", viewer.is_sculpting}});
    }
    projects.push_back(
        {{"id", loaded.project},
         {"name", loaded.name},
         {"device_bytes", loaded.device_bytes},
         {"unsaved", loaded.unsaved},
         {"storage_fault", loaded.storage_fault ? json(*loaded.storage_fault) : json()},
         {"viewers", viewers}});
  }
  return {{"name", device.name},
          {"traversal", device.traversal},
          {"answers", device.answers},
          {"warning", device.warning.empty() ? json() : json(device.warning)},
          {"used_bytes", device.used_bytes},
          {"memory_bytes", device.memory_bytes},
          {"busy_ms", std::round(device.busy_ms)},
          {"projects", projects}};
}

}  // namespace

Answer get_me(Call& call) {
  return json_reply({{"name", call.identity.name},
                     {"role", call.identity.role ? to_string(*call.identity.role) : "guest"}});
}

Answer list_people(Call& call) {
  json list = json::array();
  for (const store::Person& person : call.services.access.people())
    list.push_back({{"name", person.name}, {"role", to_string(person.role)}});
  return json_reply({{"people", list}});
}

Answer get_sharing(Call& call) {
  return json_reply(describe_sharing(*call.file()->sharing()));
}

Answer change_sharing(Call& call) {
  const std::vector<store::Person> people = call.services.access.people();
  const auto require_person = [&](const std::string& name) {
    if (std::ranges::count(people, name, &store::Person::name) == 0)
      throw sculpt::BadEdit("there is no person \"{}\"", name);
  };
  call.file()->change_sharing([&](store::Sharing& sharing) {
    const store::Sharing before = sharing;
    sharing.patch(call.body());
    if (sharing.owner != before.owner) require_person(sharing.owner);
    for (const auto& [name, right] : sharing.people) {
      if (!before.people.contains(name)) require_person(name);
    }
  });
  log_event("project_shared", {{"project", call.names[0]},
                               {"person", call.identity.name},
                               {"sharing", call.file()->sharing()->describe()}});
  return get_sharing(call);
}

Answer make_link(Call& call) {
  const std::string token = random_token();
  call.file()->change_sharing(
      [&](store::Sharing& sharing) { sharing.link = store::Secret::of(token); });
  log_event("link_made", {{"project", call.names[0]}, {"person", call.identity.name}});
  return json_reply(
      {{"token", token},
       {"url", fmt::format("./?project={}&token={}", percent_encode(call.names[0]), token)}},
      201);
}

Answer withdraw_link(Call& call) {
  call.file()->change_sharing([](store::Sharing& sharing) { sharing.link = {}; });
  log_event("link_withdrawn", {{"project", call.names[0]}, {"person", call.identity.name}});
  return Reply{.status = 204};
}

Answer get_status(Call& call) {
  json devices = json::array();
  for (const scheduling::DeviceStatus& device : call.services.devices.status())
    devices.push_back(describe_device(device));
  return json_reply({{"devices", devices}});
}

Answer get_metrics(Call& call) {
  scheduling::Metrics::JobCounts counts;
  for (const std::size_t count : call.services.jobs.count_by_state())
    counts.emplace_back(jobs::state_names[counts.size()], count);
  return Reply{.content_type = "text/plain; version=0.0.4; charset=utf-8",
               .body = call.services.devices.metrics(counts)};
}

}  // namespace burin::api
