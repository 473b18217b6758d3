// The parts of a scene from their JSON form, and back. Keys that name files are checked here but
// read by formats/scene_file.
#pragma once

#include "base/json_reader.hpp"
#include "renderer/scene/scene.hpp"

namespace burin::scene {

inline const std::vector<std::string_view> camera_keys{
    "position", "target", "up", "fov", "aperture", "focus", "projection", "height"};
inline const std::vector<std::string_view> projection_names{"perspective", "orthographic"};

/// What the JSON leaves open is chosen so as to show `subject`.
Camera read_camera(const JsonReader& json, const Sphere& subject, Warnings& warnings);
Material read_material(const JsonReader& json, Warnings& warnings);
Light read_light(const JsonReader& json, Warnings& warnings);

/// Each changes what the JSON gives, and leaves the rest.
void patch(Camera& camera, const JsonReader& json, Warnings& warnings);
void patch(Transform& transform, const JsonReader& json, Warnings& warnings);
void patch(Material& material, const JsonReader& json, Warnings& warnings);
void patch(Environment& environment, const JsonReader& json, Warnings& warnings);
void patch(RenderSettings& settings, const JsonReader& json, Warnings& warnings);

/// Each reads back to the same bits.
nlohmann::json as_json(float value);
nlohmann::json as_json(glm::vec3 vector);
nlohmann::json as_json(glm::dvec3 vector);
nlohmann::json as_json(const Camera& camera);
nlohmann::json as_json(const Transform& transform);
nlohmann::json as_json(const Material& material);
nlohmann::json as_json(const Light& light);
nlohmann::json as_json(const Environment& environment);
nlohmann::json as_json(const RenderSettings& settings);

}  // namespace burin::scene
