#include <bit>
#include <nlohmann/json.hpp>

#include "renderer/scene/base_json.hpp"
#include "renderer/scene/fill_json.hpp"
#include "renderer/scene/scene_json.hpp"
#include "server/store/manifest.hpp"

namespace burin::store {
namespace {

using nlohmann::json;
using scene::as_json;

static_assert(std::endian::native == std::endian::little && sizeof(scene::Vertex) == 32,
              "arrays are stored as they lie in memory");

class ManifestWriter {
 public:
  explicit ManifestWriter(const PutBlob& put) : put_(put) {}

  json document(const sculpt::Document& document) const {
    json entry{{"name", document.name},
               {"next_id", document.next_id},
               {"camera", as_json(document.camera)},
               {"lights", json::array()},
               {"environment", as_json(document.environment)},
               {"environment_map", image(document.environment.map)},
               {"render", as_json(document.render)},
               {"stamps", json::array()},
               {"warnings", document.warnings}};
    for (const scene::Light& light : document.lights) entry["lights"].push_back(as_json(light));
    for (const auto& [name, stamp] : document.stamps)
      entry["stamps"].push_back({{"name", name},
                                 {"width", stamp.shape.width()},
                                 {"height", stamp.shape.height()},
                                 {"tiles", tiles(stamp.shape)},
                                 {"colors", texture(stamp.colors)}});
    for (const sculpt::SculptObject& each : document.objects)
      entry["objects"].push_back(sculpted(each));
    return entry;
  }

 private:
  template <typename Value>
  json array(const std::vector<Value>& values) const {
    const std::string_view bytes(reinterpret_cast<const char*>(values.data()),
                                 values.size() * sizeof(Value));
    json blobs = json::array();
    for (std::size_t at = 0; at < bytes.size(); at += blob_bytes)
      blobs.push_back(put_(bytes.substr(at, blob_bytes)));
    return blobs;
  }

  template <typename Pixel>
  json image(const std::shared_ptr<const scene::Image<Pixel>>& picture) const {
    return picture ? image(*picture) : json();
  }

  template <typename Pixel>
  json image(const scene::Image<Pixel>& picture) const {
    return {
        {"width", picture.width}, {"height", picture.height}, {"pixels", array(picture.pixels)}};
  }

  /// Its smaller levels are made anew when it is read.
  template <typename Texture>
  json texture(const std::shared_ptr<const Texture>& map) const {
    if (!map) return nullptr;
    json entry = image(map->levels[0]);
    if constexpr (std::is_same_v<Texture, scene::GreyTexture>)
      entry.update({{"low", as_json(map->low)}, {"high", as_json(map->high)}});
    return entry;
  }

  /// As runs of equal steps from one blob's number to the next: a step, and then a count.
  json tiles(const scene::HeightMap& map) const {
    std::vector<BlobId> runs;
    BlobId last = 0;
    for (int index = 0; index < map.tile_count(); ++index) {
      const scene::HeightMap::Tile& tile = *map.tile(index);
      const bool repeats = index > 0 && map.tile(index) == map.tile(index - 1);
      const BlobId id =
          repeats ? last : put_({reinterpret_cast<const char*>(tile.data()), sizeof tile});
      if (runs.empty() || runs[runs.size() - 2] != id - last)
        runs.insert(runs.end(), {id - last, 0});
      ++runs.back();
      last = id;
    }
    return runs;
  }

  json material(const scene::Material& material) const {
    json entry{{"settings", as_json(material)},
               {"is_models_own", material.is_models_own},
               {"udims", {material.udims.x, material.udims.y}}};
    for (const scene::MaterialMapKind& kind : scene::material_maps)
      entry[kind.key] = image(material.*kind.map);
    if (!material.name.empty()) entry["name"] = material.name;
    return entry;
  }

  void add_overlays(const scene::Overlays& overlays, json& entry) const {
    for (std::size_t channel = 0; channel < overlay_keys.size(); ++channel) {
      if (const auto& values = overlays[channel]) entry[overlay_keys[channel]] = tiles(*values);
    }
  }

  json layer(const sculpt::Layer& layer) const {
    json entry = as_json(layer.compositing);
    entry.update({{"id", layer.id},
                  {"name", layer.name},
                  {"strength", as_json(layer.strength)},
                  {"visible", layer.visible}});
    add_overlays(layer.paint, entry);
    for (std::size_t i = 0; const scene::Mask& mask : layer.compositing.masks)
      entry["masks"][i++]["map"] = texture(mask.image);
    if (!layer.fill) {
      entry["tiles"] = tiles(layer.values);
      return entry;
    }
    json& fill = entry["fill"] = as_json(*layer.fill);
    fill["maps"]["color"] = texture(layer.fill->maps.color);
    for (const scene::GreyFillMap& map : scene::grey_fill_maps)
      fill["maps"][map.key] = texture(layer.fill->maps.*map.texture);
    return entry;
  }

  json sculpted(const sculpt::SculptObject& sculpted) const {
    const scene::Object& object = sculpted.object;
    const scene::Mesh& mesh = *object.mesh;
    json entry{{"id", sculpted.id},
               {"name", object.name},
               {"transform", as_json(object.transform)},
               {"flip_v", object.flip_v},
               {"mesh",
                {{"vertices", array(mesh.vertices)},
                 {"triangles", array(mesh.triangles)},
                 {"atlas", array(mesh.atlas)},
                 {"slots", array(mesh.slots)},
                 {"has_uvs", mesh.has_uvs},
                 {"origin", as_json(mesh.origin)}}}};
    const json base = scene::base_as_json(object);
    entry.update({{"up", base["up"]}, {"unit", base["unit"]}});
    entry["mesh"]["crease_angle"] = base["crease_angle"];
    if (mesh.cage) {
      entry["mesh"]["cage"] = {{"vertices", array(mesh.cage->vertices)},
                               {"sizes", array(mesh.cage->sizes)},
                               {"corners", array(mesh.cage->corners)},
                               {"slots", array(mesh.cage->slots)},
                               {"has_uvs", mesh.cage->has_uvs}};
    }
    for (int slot = 0; slot < object.slot_count(); ++slot)
      entry["materials"].push_back(material(object.material_at(slot)));
    if (sculpted.layers.empty()) return entry;

    json& map = entry["map"] = {{"width", sculpted.map_size().x},
                                {"height", sculpted.map_size().y},
                                {"udims", {sculpted.udims.x, sculpted.udims.y}},
                                {"scale", as_json(sculpted.scale)},
                                {"midlevel", as_json(sculpted.midlevel)},
                                {"overlapping_uvs", sculpted.overlapping_uvs}};
    for (const sculpt::Layer& each : sculpted.layers) map["layers"].push_back(layer(each));
    add_overlays(object.overlays, map);
    return entry;
  }

  const PutBlob& put_;
};

}  // namespace

std::string write_manifest(const sculpt::Document& document, const PutBlob& put) {
  return dump_json(ManifestWriter(put).document(document));
}

}  // namespace burin::store
