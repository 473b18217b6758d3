#include "protocol/server_messages.hpp"

#include <nlohmann/json.hpp>

#include "base/json_reader.hpp"
#include "protocol/client_messages.hpp"

namespace burin::protocol {
namespace {

using nlohmann::json;

json triple(glm::dvec3 vector) {
  return {vector.x, vector.y, vector.z};
}

template <typename Value>
json or_null(const std::optional<Value>& value) {
  return value ? json(*value) : json();
}

json describe(const Peer& peer) {
  return {{"id", peer.id},
          {"name", peer.name},
          {"right", to_string(peer.right)},
          {"following", or_null(peer.following)}};
}

}  // namespace

json list_objects(const json& description) {
  json list = json::array();
  for (const json& object : description["objects"]) {
    list.push_back({{"name", object["name"]}, {"sculptable", object["sculptable"]}});
    if (object["sculptable"] == true) list.back()["map"] = object["map"];
  }
  return list;
}

std::string encode(const Welcome& welcome) {
  const json& scene = *welcome.scene;
  return dump_json({{"type", "welcome"},
                    {"protocol", version},
                    {"version", welcome.version},
                    {"project", welcome.project},
                    {"camera", scene["camera"]},
                    {"objects", list_objects(scene)},
                    {"bounds", scene["bounds"]},
                    {"device", welcome.device},
                    {"traversal", welcome.traversal},
                    {"samples", scene["render"]["samples"]},
                    {"warnings", scene["warnings"]},
                    {"scene", scene},
                    {"you", describe(welcome.you)},
                    {"storage_fault", or_null(welcome.storage_fault)}});
}

std::string encode(const SceneChanged& changed) {
  return dump_json({{"type", "scene"}, {"scene", *changed.scene}});
}

std::string encode(const Peers& peers) {
  json list = json::array();
  for (const Peer& peer : peers.peers) list.push_back(describe(peer));
  return dump_json({{"type", "peers"}, {"peers", list}});
}

std::string encode(const PeerCursor& cursor) {
  return dump_json({{"type", "cursor"},
                    {"peer", cursor.peer},
                    {"position", cursor.position ? triple(*cursor.position) : json()},
                    {"radius", cursor.radius},
                    {"sculpting", cursor.is_sculpting}});
}

std::string encode(const FollowedCamera& camera) {
  json message = camera.keys;
  message["type"] = "camera";
  return dump_json(message);
}

std::string encode(const Saved& saved) {
  return dump_json({{"type", "saved"}, {"seq", saved.seq}});
}

std::string encode(const StorageState& state) {
  return dump_json({{"type", "storage"}, {"fault", or_null(state.fault)}});
}

std::string encode(const Picked& picked) {
  json message{{"type", "picked"},
               {"id", picked.id},
               {"object", nullptr},
               {"sculptable", false},
               {"glass", picked.glass}};
  if (picked.hit) {
    message["object"] = picked.hit->object;
    message["sculptable"] = picked.hit->sculptable;
    message["position"] = triple(picked.hit->position);
    message["normal"] = triple(picked.hit->normal);
    message["tilt"] = triple(picked.hit->tilt);
    message["color"] = triple(picked.hit->color);
    message["roughness"] = picked.hit->roughness;
    message["metallic"] = picked.hit->metallic;
  }
  return dump_json(message);
}

std::string encode(const Refusal& refusal) {
  json message{{"type", "error"}, {"code", refusal.code}, {"message", refusal.message}};
  if (refusal.seq) message["seq"] = *refusal.seq;
  return dump_json(message);
}

}  // namespace burin::protocol
