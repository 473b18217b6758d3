#include "server/sculpt/document.hpp"

#include <algorithm>

#include "base/json_reader.hpp"
#include "base/limits.hpp"
#include "renderer/geometry/uv_overlap.hpp"

namespace burin::sculpt {

void Document::add(SculptObject sculpted) {
  scene::Object& object = sculpted.object;
  if (objects.size() == limits::scene_objects)
    throw BadEdit("a project may have {} objects", limits::scene_objects);
  const std::string wanted = as_name(object.name);
  object.name = wanted;
  const auto is_taken = [&](const SculptObject& other) { return other.object.name == object.name; };
  for (int copy = 2; std::ranges::any_of(objects, is_taken); ++copy)
    object.name = fmt::format("{}-{}", as_name(wanted.substr(0, limits::name_bytes - 10)), copy);
  objects.push_back(std::move(sculpted));
}

SculptObject make_object(scene::Object object, int& next_id) {
  SculptObject sculpted{.id = next_id++};
  if (auto displacement = std::exchange(object.displacement, std::nullopt)) {
    sculpted.layers.push_back(
        {.id = next_id++, .name = "Base", .values = std::move(displacement->map)});
    sculpted.scale = displacement->scale;
    sculpted.midlevel = displacement->midlevel;
    sculpted.udims = displacement->udims;
    sculpted.overlapping_uvs = geometry::has_overlapping_uvs(*object.mesh, sculpted.udims);
    for (int channel = 0; channel < scene::overlay::count; ++channel) {
      if (!is_objects_own(channel))
        std::swap(sculpted.layers[0].paint[channel], object.overlays[channel]);
    }
    for (scene::FillLayer& layer : std::exchange(object.fills, {})) {
      sculpted.layers.push_back({.id = next_id++,
                                 .name = std::move(layer.name),
                                 .values = sculpted.blank_map(),
                                 .compositing = std::move(layer.compositing),
                                 .fill = std::move(layer.fill)});
    }
  }
  sculpted.object = std::move(object);
  return sculpted;
}

SculptObject& Document::object_named(std::string_view object_name) {
  const auto found = std::ranges::find_if(
      objects, [&](const SculptObject& sculpted) { return sculpted.object.name == object_name; });
  if (found == objects.end()) throw BadEdit("there is no object \"{}\"", object_name);
  return *found;
}

std::pair<int, int> Document::find_layer(int id) const {
  for (int sculpted = 0; sculpted < std::ssize(objects); ++sculpted) {
    const std::vector<Layer>& layers = objects[sculpted].layers;
    const auto found = std::ranges::find(layers, id, &Layer::id);
    if (found != layers.end()) return {sculpted, static_cast<int>(found - layers.begin())};
  }
  throw BadEdit("there is no layer {}", id);
}

Document make_document(scene::Scene scene) {
  Document document{.name = as_name(scene.name),
                    .camera = scene.camera,
                    .lights = std::move(scene.lights),
                    .environment = std::move(scene.environment),
                    .render = scene.render,
                    .warnings = std::move(scene.warnings)};
  for (scene::Object& object : scene.objects)
    document.add(make_object(std::move(object), document.next_id));
  if (document.warnings.size() > limits::warnings) document.warnings.resize(limits::warnings);
  return document;
}

}  // namespace burin::sculpt
