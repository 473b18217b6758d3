#include "server/sculpt/description.hpp"

#include <glm/common.hpp>
#include <nlohmann/json.hpp>
#include <set>

#include "renderer/scene/base_json.hpp"
#include "renderer/scene/fill_json.hpp"
#include "renderer/scene/scene_json.hpp"

namespace burin::sculpt {
namespace {

using nlohmann::json;
using scene::as_json;

json describe_bounds(const scene::Sphere& sphere) {
  return {{"center", as_json(sphere.centre)}, {"radius", sphere.radius}};
}

json describe_material(const scene::Material& material) {
  json entry = as_json(material);
  entry["name"] = material.name;
  entry["maps"] = json::array();
  for (const scene::MaterialMapKind& kind : scene::material_maps) {
    if (material.*kind.map) entry["maps"].push_back(kind.key);
  }
  return entry;
}

json describe_layer(const Layer& layer) {
  json entry = as_json(layer.compositing);
  entry.update({{"id", layer.id},
                {"name", layer.name},
                {"strength", as_json(layer.strength)},
                {"visible", layer.visible},
                {"channels", scene::channels_as_json(layer.channels())},
                {"painted_mask", layer.paint[scene::overlay::layer_mask].has_value()}});
  if (!layer.fill) return entry;
  const scene::FillMaps& maps = layer.fill->maps;
  json& fill = entry["fill"] = as_json(*layer.fill);
  fill.update({{"maps", json::array()}, {"aspect", as_json(maps.aspect())}});
  if (maps.color) fill["maps"].push_back("color");
  for (const scene::GreyFillMap& map : scene::grey_fill_maps) {
    if (maps.*map.texture) fill["maps"].push_back(map.key);
  }
  return entry;
}

json outline_object(const SculptObject& sculpted) {
  json entry{{"name", sculpted.object.name}, {"sculptable", sculpted.is_sculptable()}};
  if (sculpted.layers.empty()) return entry;
  entry["map"] = {{"width", sculpted.map_size().x},
                  {"height", sculpted.map_size().y},
                  {"scale", as_json(sculpted.scale)},
                  {"midlevel", as_json(sculpted.midlevel)}};
  return entry;
}

json describe_object(const SculptObject& sculpted) {
  const scene::Object& object = sculpted.object;
  json entry = outline_object(sculpted);
  const auto [low, high] = scene::bounding_box(*object.mesh);
  entry.update({{"triangles", object.mesh->triangles.size()},
                {"bounds", describe_bounds(scene::bounding_sphere(object))},
                {"box", {{"min", as_json(low)}, {"max", as_json(high)}}},
                {"transform", as_json(object.transform)},
                {"flip_v", object.flip_v},
                {"overlapping_uvs", sculpted.overlapping_uvs},
                {"masked", object.overlays[scene::overlay::mask].has_value()},
                {"cage", object.mesh->has_mapped_cage()},
                {"layers", json::array()}});
  entry.update(scene::base_as_json(object));
  if (sculpted.udims != glm::ivec2(1)) {
    const glm::ivec2 tile = sculpted.map_size() / sculpted.udims;
    entry["map"].update({{"udims", udims_used(sculpted)}, {"tile", {tile.x, tile.y}}});
  }
  for (const Layer& layer : sculpted.layers) entry["layers"].push_back(describe_layer(layer));
  for (int slot = 0; slot < object.slot_count(); ++slot)
    entry["materials"].push_back(describe_material(object.material_at(slot)));
  return entry;
}

}  // namespace

json describe(const Document& document, const geometry::PreparedScene& prepared) {
  json description{{"name", document.name},
                   {"bounds", describe_bounds(prepared.subject())},
                   {"camera", as_json(document.camera)},
                   {"lights", json::array()},
                   {"environment", as_json(document.environment)},
                   {"render", as_json(prepared.scene().render)},
                   {"stamps", json::array()},
                   {"warnings", document.warnings}};
  for (const SculptObject& sculpted : document.objects)
    description["objects"].push_back(describe_object(sculpted));
  for (const scene::Light& light : document.lights) description["lights"].push_back(as_json(light));
  for (const auto& [name, stamp] : document.stamps) description["stamps"].push_back(name);
  for (const std::string& warning : prepared.scene().warnings)
    description["warnings"].push_back(warning);
  description["environment"]["has_map"] = document.environment.map != nullptr;
  if (!document.environment.image()) description["environment"]["preset"] = "color";
  return description;
}

json list_objects(const Document& document) {
  json list = json::array();
  for (const SculptObject& sculpted : document.objects) {
    list.push_back(outline_object(sculpted));
    if (!sculpted.is_sculptable()) list.back().erase("map");
  }
  return list;
}

std::vector<int> udims_used(const SculptObject& sculpted) {
  const scene::Mesh& mesh = *sculpted.object.mesh;
  std::set<int> numbers;
  for (const glm::uvec3& triangle : mesh.triangles) {
    const glm::vec2 middle =
        (mesh.map_uv(triangle.x) + mesh.map_uv(triangle.y) + mesh.map_uv(triangle.z)) / 3.0F;
    // Towards the corners too, as a triangle may cross a border.
    for (int i = 0; i < 3; ++i) {
      const glm::vec2 uv =
          glm::mix(mesh.map_uv(triangle[i]), middle, 0.01F) / glm::vec2(sculpted.udims);
      const glm::ivec2 tile =
          glm::min(glm::ivec2(glm::fract(uv) * glm::vec2(sculpted.udims)), sculpted.udims - 1);
      numbers.insert(scene::udim_number(tile));
    }
  }
  return {numbers.begin(), numbers.end()};
}

}  // namespace burin::sculpt
