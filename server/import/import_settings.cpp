#include "server/import/import_settings.hpp"

#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "renderer/scene/base_json.hpp"

namespace burin::imports {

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

  const JsonReader json = body["bake"];
  if (!json) return;
  json.require_keys({"triangles", "base"});
  if (json["triangles"] && json["base"])
    json["base"].refuse("either a base or a number of triangles");
  Bake& settings = bake.emplace();
  if (json["base"]) settings.base = json["base"].name();
  if (json["triangles"])
    settings.triangles =
        json["triangles"].integer(limits::least_base_triangles, limits::base_triangles);
}

std::string ImportSettings::dump() const {
  nlohmann::json json = parse_json(base_keys);
  if (resolution) json["resolution"] = *resolution;
  if (!mesh.empty()) json["mesh"] = mesh;
  if (bake && bake->base.empty()) json["bake"]["triangles"] = bake->triangles;
  if (bake && !bake->base.empty()) json["bake"]["base"] = bake->base;
  return dump_json(json);
}

}  // namespace burin::imports
