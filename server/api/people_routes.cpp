// People, and how they share projects.
#include "base/digest.hpp"
#include "base/log.hpp"
#include "server/api/call.hpp"
#include "server/store/disk_reserve.hpp"
#include "server/store/names.hpp"

namespace burin::api {
namespace {

using nlohmann::json;

json describe_sharing(const store::Sharing& sharing) {
  json entry = sharing.describe();
  entry["link"] = !sharing.link.token_digest.empty();
  return entry;
}

store::Holdings holdings_of(const Call& call, const std::string& name) {
  store::Holdings holdings;
  for (const auto& [id, file] : call.services.projects.library().all())
    holdings.add(id, *file->sharing(), name);
  return holdings;
}

json describe_people(const Call& call) {
  json list = json::array();
  std::map<std::string, std::uint64_t> disk_use;
  if (call.identity.is_admin()) disk_use = call.services.disk_use();
  for (const store::Person& person : call.services.access.people()) {
    list.push_back({{"name", person.name}, {"role", to_string(person.role)}});
    if (!call.identity.is_admin()) continue;
    const std::uint64_t quota = call.services.quota_of(person);
    list.back().update({{"bytes", disk_use[person.name]},
                        {"quota", quota > 0 ? json(quota) : json()},
                        {"own_quota", person.quota_bytes.has_value()},
                        {"projects", holdings_of(call, person.name).owned}});
  }
  return list;
}

/// It may be a revocation, which must work on a full disk too.
void store_sharing(const Call& call, const std::function<void(store::Sharing&)>& change) {
  store::with_room_set_aside(call.services.projects.library().data_folder(),
                             [&] { call.file()->change_sharing(change); });
}

}  // namespace

Answer get_me(Call& call) {
  return json_reply({{"name", call.identity.name},
                     {"role", call.identity.role ? to_string(*call.identity.role) : "guest"}});
}

Answer list_people(Call& call) {
  return json_reply({{"people", describe_people(call)}});
}

Answer add_person(Call& call) {
  const JsonReader body = call.body();
  const std::string name = store::tidy_name(body["name"].text());
  const Role role =
      body["role"] ? static_cast<Role>(body["role"].choice(protocol::role_names)) : Role::artist;
  std::string token;
  call.services.access.change_people(
      [&](store::People& people) { token = people.add(name, role); });
  log_event("person_added", {{"name", name}, {"person", call.identity.name}});
  const store::Holdings holdings = holdings_of(call, name);
  return json_reply({{"name", name},
                     {"role", to_string(role)},
                     {"token", token},
                     {"projects", holdings.owned},
                     {"shared", holdings.shared}},
                    201);
}

Answer change_person(Call& call) {
  call.body().require_keys({"quota"});
  const JsonReader quota = call.body()["quota"];
  const auto bytes =
      quota ? std::optional<std::uint64_t>(quota.integer(0, limits::quota_bytes)) : std::nullopt;
  std::string name;
  call.services.access.change_people([&](store::People& people) {
    name = people.stored_name(call.names[0]);
    if (call.document.contains("quota")) people.set_quota(name, bytes);
  });
  for (const json& person : describe_people(call)) {
    if (person["name"] == name) return json_reply(person);
  }
  throw NotFound("no_person", "{} has just been removed", in_quotes(name));
}

Answer remove_person(Call& call) {
  json owned;
  store::Departure departure;
  call.services.access.change_people([&](store::People& people) {
    owned = holdings_of(call, people.stored_name(call.names[0])).owned;
    departure = people.remove(call.names[0], std::string(call.target.parameter("give_to")));
  });
  log_event("person_removed", {{"name", departure.name}, {"person", call.identity.name}});
  return json_reply(
      {{"projects", owned}, {"given_to", departure.heir.empty() ? json() : json(departure.heir)}});
}

Answer replace_token(Call& call) {
  std::string token;
  call.services.access.change_people(
      [&](store::People& people) { token = people.replace_token(call.names[0]); });
  log_event("token_replaced", {{"name", call.names[0]}, {"person", call.identity.name}});
  return json_reply({{"token", token}}, 201);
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
  store_sharing(call, [&](store::Sharing& sharing) {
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
  store_sharing(call, [&](store::Sharing& sharing) {
    sharing.link = store::Secret::of(token);
    sharing.link_maker = call.identity.name;
  });
  log_event("link_made", {{"project", call.names[0]}, {"person", call.identity.name}});
  return json_reply(
      {{"token", token},
       {"url", fmt::format("./?project={}&token={}", percent_encode(call.names[0]), token)}},
      201);
}

Answer withdraw_link(Call& call) {
  store_sharing(call, [](store::Sharing& sharing) { sharing.link = {}; });
  log_event("link_withdrawn", {{"project", call.names[0]}, {"person", call.identity.name}});
  return Reply{.status = 204};
}

}  // namespace burin::api
