#include "server/store/sharing.hpp"

#include <nlohmann/json.hpp>

#include "base/limits.hpp"

namespace burin::store {

void Sharing::patch(const JsonReader& json) {
  const auto read_right = [](const JsonReader& value) {
    return static_cast<protocol::Right>(value.choice({"none", "view", "edit"}));
  };
  if (json["owner"]) owner = json["owner"].name();
  if (json["everyone"]) everyone = read_right(json["everyone"]);
  if (!json["people"]) return;
  people.clear();
  for (const JsonReader& person : json["people"].items(limits::people))
    people[person["name"].name()] = read_right(person["right"]);
  std::erase_if(people, [](const auto& entry) { return entry.second == protocol::Right::none; });
}

void Sharing::apply(const Departure& departure) {
  people.erase(departure.name);
  if (owner == departure.name || link_maker == departure.name) link = {};
  if (owner == departure.name && !departure.heir.empty()) owner = departure.heir;
}

nlohmann::json Sharing::describe() const {
  nlohmann::json json{
      {"owner", owner}, {"everyone", to_string(everyone)}, {"people", nlohmann::json::array()}};
  for (const auto& [name, right] : people)
    json["people"].push_back({{"name", name}, {"right", to_string(right)}});
  return json;
}

Sharing Sharing::parse(std::string_view stored) {
  Sharing sharing;
  if (stored.empty()) return sharing;
  const nlohmann::json document = parse_json(stored);
  const JsonReader json(document);
  sharing.patch(json);
  if (json["link"]) sharing.link = {json["link"]["token"].text(), json["link"]["cookie"].text()};
  if (json["link"]["maker"]) sharing.link_maker = json["link"]["maker"].text();
  return sharing;
}

std::string Sharing::stored() const {
  nlohmann::json json = describe();
  if (!link.token_digest.empty())
    json["link"] = {{"token", link.token_digest}, {"cookie", link.cookie_digest}};
  if (json.contains("link") && !link_maker.empty()) json["link"]["maker"] = link_maker;
  return dump_json(json);
}

}  // namespace burin::store
