#include "renderer/scene/base_json.hpp"

#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "renderer/scene/scene_json.hpp"

namespace burin::scene {

bool wants_subdivision(const JsonReader& json) {
  return json["subdivision"] && json["subdivision"].choice(subdivision_names) == 1;
}

std::optional<float> read_crease_angle(const JsonReader& json) {
  if (!json["crease_angle"]) return std::nullopt;
  return static_cast<float>(json["crease_angle"].number(0, limits::crease_degrees));
}

void patch_base(Object& object, const JsonReader& json) {
  if (json["up"]) object.up = static_cast<UpAxis>(json["up"].choice(up_axis_names));
  if (json["unit"]) object.unit = static_cast<Unit>(json["unit"].choice(unit_names));
  if (json.has_null("unit")) object.unit.reset();
  const std::optional<float> angle = read_crease_angle(json);
  if ((!angle && !json.has_null("crease_angle")) || angle == object.mesh->crease_angle) return;
  const auto mesh = std::make_shared<Mesh>(*object.mesh);
  mesh->crease_angle = angle;
  object.mesh = mesh;
}

nlohmann::json base_as_json(const Object& object) {
  const std::optional<float>& angle = object.mesh->crease_angle;
  return {{"up", up_axis_names[static_cast<int>(object.up)]},
          {"unit", object.unit ? nlohmann::json(unit_names[static_cast<int>(*object.unit)])
                               : nlohmann::json()},
          {"crease_angle", angle ? as_json(*angle) : nlohmann::json()},
          {"subdivision", subdivision_names[object.mesh->cage ? 1 : 0]}};
}

}  // namespace burin::scene
