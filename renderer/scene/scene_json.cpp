#include "renderer/scene/scene_json.hpp"

#include <glm/geometric.hpp>
#include <nlohmann/json.hpp>
#include <type_traits>

#include "base/limits.hpp"

namespace burin::scene {
namespace {

/// Sets `value` from the JSON if the key is there.
template <typename Value>
void read(const JsonReader& json, double low, double high, Value& value) {
  if (!json) return;
  if constexpr (std::is_integral_v<Value>) {
    value = static_cast<Value>(json.integer(static_cast<Value>(low), static_cast<Value>(high)));
  } else if constexpr (std::is_floating_point_v<Value>) {
    value = static_cast<Value>(json.number(low, high));
  } else {
    const auto [x, y, z] = json.triple(low, high);
    value = Value(x, y, z);
  }
}

void read_point(const JsonReader& json, glm::dvec3& point) {
  read(json, -limits::coordinate, limits::coordinate, point);
}

void read_direction(const JsonReader& json, glm::dvec3& direction) {
  read_point(json, direction);
  if (!(glm::length(direction) > 0)) json.refuse("a direction that is not zero");
}

glm::dvec2 read_area_size(const JsonReader& json) {
  if (json.is_number()) return glm::dvec2(json.positive(limits::coordinate));
  const std::vector<JsonReader> sides = json.items(2);
  if (sides.size() != 2) json.refuse("one number, or a width and a height");
  return {sides[0].positive(limits::coordinate), sides[1].positive(limits::coordinate)};
}

}  // namespace

Camera read_camera(const JsonReader& json, const Sphere& subject, Warnings& warnings) {
  double fov = Camera{}.fov;
  read(json["fov"], limits::min_fov_degrees, limits::max_fov_degrees, fov);
  Camera camera = frame_sphere(subject.centre, subject.radius, fov);
  patch(camera, json, warnings);
  return camera;
}

void patch(Camera& camera, const JsonReader& json, Warnings& warnings) {
  json.expect_keys(camera_keys, warnings);
  read(json["fov"], limits::min_fov_degrees, limits::max_fov_degrees, camera.fov);
  read_point(json["position"], camera.position);
  read_point(json["target"], camera.target);
  if (!(glm::distance(camera.position, camera.target) > 0)) {
    if (json["position"]) json["position"].refuse("a point other than the target");
    if (json["target"]) json["target"].refuse("a point other than the position");
  }
  read_direction(json["up"], camera.up);
  read(json["aperture"], 0, limits::coordinate, camera.aperture);
  read(json["focus"], 0, limits::coordinate, camera.focus);
  if (json["projection"]) camera.is_orthographic = json["projection"].choice(projection_names) == 1;
  read(json["height"], 0, limits::coordinate, camera.height);
}

void patch(Transform& transform, const JsonReader& json, Warnings& warnings) {
  json.expect_keys({"translate", "rotate", "scale"}, warnings);
  read_point(json["translate"], transform.translate);
  read(json["rotate"], -limits::rotation_degrees, limits::rotation_degrees, transform.rotate);
  const JsonReader scale = json["scale"];
  if (scale.is_number()) {
    transform.scale = glm::dvec3(scale.number(-limits::coordinate, limits::coordinate));
  } else {
    read_point(scale, transform.scale);
  }
  if (transform.scale.x * transform.scale.y * transform.scale.z == 0) {
    scale.refuse("a scale that is not zero");
  }
}

Material read_material(const JsonReader& json, Warnings& warnings) {
  Material material;
  read(json["transmission"], 0, 1, material.transmission);
  // A map stands as it is unless its factor is given, and glass is clear unless it has a colour.
  if (json["color_map"] || material.transmission > 0) material.color = glm::vec3(1);
  if (json["roughness_map"]) material.roughness = 1;
  if (json["metallic_map"]) material.metallic = 1;
  if (json["emission_map"]) material.emission = glm::vec3(1);
  material.cutout = true;
  patch(material, json, warnings);
  material.cutout = material.cutout && json["color_map"];
  return material;
}

void patch(Material& material, const JsonReader& json, Warnings& warnings) {
  std::vector<std::string_view> keys{"color", "emission", "absorption", "cutout"};
  for (const MaterialMapKind& kind : material_maps) keys.emplace_back(kind.key);
  for (const MaterialNumber& number : material_numbers) {
    keys.emplace_back(number.key);
    read(json[number.key], number.min, number.max, material.*number.value);
  }
  json.expect_keys(keys, warnings);
  read(json["color"], 0, 1, material.color);
  read(json["emission"], 0, limits::radiance, material.emission);
  read(json["absorption"], 0, limits::coordinate, material.absorption);
  if (json["cutout"]) material.cutout = json["cutout"].boolean();
}

Light read_light(const JsonReader& json, Warnings& warnings) {
  Light light;
  light.type = static_cast<LightType>(json["type"].choice(light_type_names));
  std::vector<std::string_view> keys{"type", "color", "intensity"};
  read(json["color"], 0, limits::radiance, light.color);
  read(json["intensity"], 0, limits::radiance, light.intensity);
  if (light.type != LightType::sun) {
    keys.emplace_back("position");
    if (!json["position"]) json["position"].refuse("three numbers");
    read_point(json["position"], light.position);
  }
  if (light.type != LightType::point) {
    keys.emplace_back("direction");
    read_direction(json["direction"], light.direction);
  }
  if (light.type == LightType::sun) {
    keys.emplace_back("angle");
    read(json["angle"], 0, limits::sun_angle_degrees, light.angle);
  } else if (light.type == LightType::point) {
    keys.emplace_back("radius");
    read(json["radius"], 0, limits::coordinate, light.radius);
  } else {
    keys.emplace_back("size");
    if (json["size"]) light.size = read_area_size(json["size"]);
  }
  json.expect_keys(keys, warnings);
  return light;
}

void patch(Environment& environment, const JsonReader& json, Warnings& warnings) {
  json.expect_keys({"color", "map", "preset", "intensity", "rotation"}, warnings);
  read(json["color"], 0, limits::radiance, environment.color);
  read(json["intensity"], 0, limits::radiance, environment.intensity);
  read(json["rotation"], -limits::rotation_degrees, limits::rotation_degrees, environment.rotation);
  if (json["preset"]) environment.preset = static_cast<Sky>(json["preset"].choice(sky_names));
}

void patch(RenderSettings& settings, const JsonReader& json, Warnings& warnings) {
  json.expect_keys({"width", "height", "samples", "bounces", "step", "clamp", "exposure",
                    "tone_map", "transparent"},
                   warnings);
  read(json["width"], 1, limits::image_side_pixels, settings.width);
  read(json["height"], 1, limits::image_side_pixels, settings.height);
  read(json["samples"], 1, limits::samples, settings.samples);
  read(json["bounces"], 0, limits::bounces, settings.bounces);
  read(json["step"], limits::min_step_texels, limits::max_step_texels, settings.step);
  read(json["clamp"], 0, limits::radiance, settings.clamp);
  read(json["exposure"], -limits::exposure_stops, limits::exposure_stops, settings.exposure);
  if (json["tone_map"]) {
    settings.tone_map = static_cast<ToneMap>(json["tone_map"].choice(tone_map_names));
  }
  if (json["transparent"]) settings.transparent = json["transparent"].boolean();
}

nlohmann::json as_json(float value) {
  // The double with the float's shortest digits: 0.05, and not 0.05000000074505806.
  const double shortest = nlohmann::json::parse(fmt::format("{}", value));
  return static_cast<float>(shortest) == value ? shortest : value;
}

nlohmann::json as_json(glm::vec3 vector) {
  return {as_json(vector.x), as_json(vector.y), as_json(vector.z)};
}

nlohmann::json as_json(glm::dvec3 vector) {
  return {vector.x, vector.y, vector.z};
}

nlohmann::json as_json(const Camera& camera) {
  nlohmann::json json{{"position", as_json(camera.position)},
                      {"target", as_json(camera.target)},
                      {"up", as_json(camera.up)},
                      {"fov", camera.fov}};
  if (camera.aperture > 0) json["aperture"] = camera.aperture;
  if (camera.focus > 0) json["focus"] = camera.focus;
  if (camera.is_orthographic) json["projection"] = projection_names[1];
  if (camera.height > 0) json["height"] = camera.height;
  return json;
}

nlohmann::json as_json(const Transform& transform) {
  return {{"translate", as_json(transform.translate)},
          {"rotate", as_json(transform.rotate)},
          {"scale", as_json(transform.scale)}};
}

nlohmann::json as_json(const Material& material) {
  nlohmann::json json{{"color", as_json(material.color)},
                      {"emission", as_json(material.emission)},
                      {"absorption", as_json(material.absorption)},
                      {"cutout", material.cutout}};
  for (const MaterialNumber& number : material_numbers)
    json[number.key] = as_json(material.*number.value);
  return json;
}

nlohmann::json as_json(const Light& light) {
  nlohmann::json json{{"type", light_type_names[static_cast<int>(light.type)]},
                      {"color", as_json(light.color)},
                      {"intensity", light.intensity}};
  if (light.type != LightType::sun) json["position"] = as_json(light.position);
  if (light.type != LightType::point) json["direction"] = as_json(light.direction);
  if (light.type == LightType::sun) json["angle"] = light.angle;
  if (light.type == LightType::point) json["radius"] = light.radius;
  if (light.type == LightType::area) json["size"] = {light.size.x, light.size.y};
  return json;
}

nlohmann::json as_json(const Environment& environment) {
  return {{"preset", sky_names[static_cast<int>(environment.preset)]},
          {"color", as_json(environment.color)},
          {"intensity", as_json(environment.intensity)},
          {"rotation", environment.rotation}};
}

nlohmann::json as_json(const RenderSettings& settings) {
  return {{"width", settings.width},
          {"height", settings.height},
          {"samples", settings.samples},
          {"bounces", settings.bounces},
          {"step", as_json(settings.step)},
          {"clamp", as_json(settings.clamp)},
          {"exposure", as_json(settings.exposure)},
          {"tone_map", tone_map_names[static_cast<int>(settings.tone_map)]},
          {"transparent", settings.transparent}};
}

}  // namespace burin::scene
