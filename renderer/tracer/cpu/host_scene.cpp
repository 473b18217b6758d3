#include "renderer/tracer/cpu/host_scene.hpp"

#include "base/parallel.hpp"
#include "renderer/geometry/prism_planes.hpp"
#include "renderer/tracer/ggx_albedo.hpp"

namespace burin::tracer::cpu {
namespace {

const scene::FloatImage& shared_albedo_table() {
  static const scene::FloatImage table = ggx_albedo_table();
  return table;
}

void follow(std::optional<TileTable>& table, const scene::HeightMap* map) {
  if (!map) {
    table.reset();
  } else if (table) {
    table->update(*map);
  } else {
    table.emplace(*map);
  }
}

}  // namespace

HostScene::HostScene(const geometry::PreparedScene& traced, int node_width)
    : prepared(traced), width(node_width), albedo_table(shared_albedo_table()) {
  update({.geometry = true, .materials = true, .lighting = true});
}

void HostScene::update(const geometry::Changes& changes) {
  if (changes.geometry) {
    build_geometry();
  } else {
    bvh.refit(prepared.bvh(), changes.nodes);
    for (const std::uint32_t index : changes.prisms)
      planes[index] = geometry::prism_planes(prepared.prisms()[index]);
  }
  // A tile may be replaced by one with the same texels, which is no change but a new address.
  update_objects();
  if (changes.materials) update_materials();
  if (changes.lighting || changes.materials) {
    lighting = prepare_lighting(prepared);
    environment = prepared.scene().environment.image();
    features = features_of(prepared.scene());
  }
}

void HostScene::build_geometry() {
  const std::vector<layout::Prism>& prisms = prepared.prisms();
  bvh = WideBvh(prepared, width);
  planes.resize(prisms.size());
  parallel_for(prisms.size(), 512,
               [&](std::size_t index) { planes[index] = geometry::prism_planes(prisms[index]); });
  objects.clear();
  objects.resize(prepared.scene().objects.size());
  for (int index = 0; index < std::ssize(objects); ++index) {
    const auto end = std::ranges::upper_bound(prisms, index, {}, geometry::object_of);
    objects[index].end_prism = static_cast<std::uint32_t>(end - prisms.begin());
    const scene::Object& source = prepared.scene().objects[index];
    for (int slot = 0; slot < source.slot_count(); ++slot)
      objects[index].has_holes |= source.has_holes(slot);
  }
}

void HostScene::update_objects() {
  for (std::size_t index = 0; index < objects.size(); ++index) {
    const scene::Object& source = prepared.scene().objects[index];
    Object& object = objects[index];
    if (!source.displacement) continue;
    follow(object.heights, &source.displacement->map);
    object.scale = source.displacement->scale;
    object.bias = source.displacement->height(0);
    for (int channel = 0; channel < scene::overlay::count; ++channel) {
      const std::optional<scene::HeightMap>& overlay = source.overlays[channel];
      follow(object.overlays[channel], overlay ? &*overlay : nullptr);
    }
  }
}

void HostScene::update_materials() {
  std::uint32_t count = 0;
  places = place_maps(prepared.scene(), [&](glm::ivec2) { return count++; });
  maps.assign(count, {});
  for (const auto& [image, place] : places.images) maps[place].image = image.get();
  for (const auto& [key, place] : places.overlays) {
    const auto& channels = scene::overlay::maps[key.second];
    for (std::size_t i = 0; i < channels.size(); ++i) {
      const std::optional<TileTable>& table = objects[key.first].overlays[channels[i]];
      maps[place].channels[i] = table ? &*table : nullptr;
    }
  }
  materials = material_table(prepared, places);
}

std::uint64_t HostScene::bytes() const {
  return bvh.bytes() + planes.size() * sizeof(layout::PrismPlanes) +
         materials.size() * sizeof(layout::Material) +
         lighting.cells.size() * sizeof(layout::EnvironmentCell) +
         prepared.first_tile(static_cast<int>(objects.size())) * sizeof(float*);
}

}  // namespace burin::tracer::cpu
