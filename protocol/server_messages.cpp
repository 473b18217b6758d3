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

/// The double with the float's shortest digits: 0.05, and not 0.05000000074505806.
double as_written(float value) {
  return json::parse(fmt::format("{}", value));
}

json object_list(const ProjectSummary& project) {
  json list = json::array();
  for (const ObjectSummary& object : project.objects) {
    list.push_back({{"name", object.name}, {"sculptable", object.map.has_value()}});
    if (!object.map) continue;
    list.back()["map"] = {{"width", object.map->width},
                          {"height", object.map->height},
                          {"scale", as_written(object.map->scale)},
                          {"midlevel", as_written(object.map->midlevel)}};
  }
  return list;
}

}  // namespace

std::string encode(const Welcome& welcome) {
  return dump_json({{"type", "welcome"},
                    {"protocol", version},
                    {"version", welcome.version},
                    {"project", welcome.project.id},
                    {"camera",
                     {{"position", triple(welcome.position)},
                      {"target", triple(welcome.target)},
                      {"up", triple(welcome.up)},
                      {"fov", welcome.fov}}},
                    {"objects", object_list(welcome.project)},
                    {"bounds", {{"center", triple(welcome.centre)}, {"radius", welcome.radius}}},
                    {"device", welcome.device},
                    {"traversal", welcome.traversal},
                    {"samples", welcome.samples},
                    {"warnings", welcome.warnings}});
}

std::string encode(const Picked& picked) {
  json message{{"type", "picked"}, {"id", picked.id}, {"object", nullptr}, {"sculptable", false}};
  if (picked.hit) {
    message["object"] = picked.hit->object;
    message["sculptable"] = picked.hit->sculptable;
    message["position"] = triple(picked.hit->position);
    message["normal"] = triple(picked.hit->normal);
  }
  return dump_json(message);
}

std::string encode(const Refusal& refusal) {
  json message{{"type", "error"}, {"code", refusal.code}, {"message", refusal.message}};
  if (refusal.seq) message["seq"] = *refusal.seq;
  return dump_json(message);
}

std::string encode(const std::vector<ProjectSummary>& projects) {
  json list = json::array();
  for (const ProjectSummary& project : projects) {
    list.push_back({{"id", project.id}, {"name", project.id}, {"objects", object_list(project)}});
  }
  return dump_json({{"projects", list}});
}

}  // namespace burin::protocol
