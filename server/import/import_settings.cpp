#include "server/import/import_settings.hpp"

#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "renderer/scene/base_json.hpp"

namespace burin::imports {
namespace {

std::map<std::string, MapRole> read_roles(const JsonReader& json) {
  const nlohmann::json object = parse_json(json.dump());
  if (!object.is_object() || object.size() > limits::upload_files)
    json.refuse(
        fmt::format("an object with a role for each of up to {} images", limits::upload_files));
  std::vector<std::string_view> names;
  names.reserve(map_role_names.size());
  for (const MapRoleName& role : map_role_names) names.push_back(role.name);
  std::map<std::string, MapRole> roles;
  for (const auto& [file, role] : object.items()) {
    if (file.size() > limits::name_bytes) json.refuse("the names of files");
    roles[file] = static_cast<MapRole>(json[file].choice(names));
  }
  return roles;
}

}  // namespace

std::optional<int> read_resolution(const JsonReader& body) {
  if (!body["resolution"]) return std::nullopt;
  return static_cast<int>(
      body["resolution"].integer(limits::least_resolution, limits::map_side_texels));
}

ImportSettings::ImportSettings(const JsonReader& body)
    : resolution(read_resolution(body)), mesh(body["mesh"] ? body["mesh"].name() : "") {
  scene::Object checked{.mesh = std::make_shared<scene::Mesh>()};
  scene::patch_base(checked, body);
  scene::wants_subdivision(body);
  nlohmann::json given = nlohmann::json::object();
  for (const std::string_view key : scene::base_keys) {
    if (body[key] || body.has_null(key))
      given[std::string(key)] = parse_json(body[key] ? body[key].dump() : "null");
  }
  base_keys = dump_json(given);

  if (body["roles"]) roles = read_roles(body["roles"]);

  const JsonReader json = body["bake"];
  if (!json) return;
  json.require_keys({"triangles", "base"});
  if (json["triangles"] && json["base"])
    json["base"].refuse("either a base or a number of triangles");
  Bake& settings = bake.emplace(Bake{});
  if (json["base"]) settings.base = json["base"].name();
  if (json["triangles"])
    settings.triangles =
        json["triangles"].integer(limits::least_base_triangles, limits::base_triangles);
}

std::string ImportSettings::dump() const {
  nlohmann::json json = parse_json(base_keys);
  if (resolution) json["resolution"] = *resolution;
  if (!mesh.empty()) json["mesh"] = mesh;
  for (const auto& [file, role] : roles) json["roles"][file] = name_of(role);
  if (bake && bake->base.empty()) json["bake"]["triangles"] = bake->triangles;
  if (bake && !bake->base.empty()) json["bake"]["base"] = bake->base;
  return dump_json(json);
}

}  // namespace burin::imports
