// The parts of a scene from their JSON form. A part that is absent gives the defaults. Keys that
// name files are checked here but read by formats/scene_file.
#pragma once

#include "base/json_reader.hpp"
#include "renderer/scene/scene.hpp"

namespace burin::scene {

/// What the JSON leaves open is chosen so as to show `subject`.
Camera read_camera(const JsonReader& json, const Sphere& subject, Warnings& warnings);
Transform read_transform(const JsonReader& json, Warnings& warnings);
Material read_material(const JsonReader& json, Warnings& warnings);
Light read_light(const JsonReader& json, Warnings& warnings);
Environment read_environment(const JsonReader& json, Warnings& warnings);
RenderSettings read_render_settings(const JsonReader& json, Warnings& warnings);

}  // namespace burin::scene
