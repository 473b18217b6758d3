#include "renderer/tracer/materials.hpp"

namespace burin::tracer {

MapPlaces place_maps(const scene::Scene& scene,
                     const std::function<std::uint32_t(glm::ivec2)>& place) {
  MapPlaces places;
  for (int index = 0; index < std::ssize(scene.objects); ++index) {
    const scene::Object& object = scene.objects[index];
    for (int slot = 0; slot < object.slot_count(); ++slot) {
      const scene::Material& material = object.material_at(slot);
      for (const scene::MaterialMapKind& kind : scene::material_maps) {
        const auto& map = material.*kind.map;
        if (map && !places.images.contains(map))
          places.images[map] = place({map->width, map->height});
      }
    }
    if (!object.displacement) continue;
    const glm::ivec2 size = object.displacement->map.size();
    const auto is_there = [&](int channel) { return object.overlays[channel].has_value(); };
    for (int map = 0; map < std::ssize(scene::overlay::maps); ++map) {
      if (std::ranges::any_of(scene::overlay::maps[map], is_there))
        places.overlays[{index, map}] = place(size);
    }
  }
  return places;
}

std::vector<layout::Material> material_table(const geometry::PreparedScene& prepared,
                                             const MapPlaces& places) {
  const auto address = [&](const std::shared_ptr<const scene::ColorImage>& map) {
    return map ? geometry::map_address(places.images.at(map), map->width, map->height)
               : layout::MapAddress{};
  };
  const auto overlay_address = [&](int which, int object) {
    if (!places.overlays.contains({object, which})) return layout::MapAddress{};
    const scene::HeightMap& map = prepared.displacement(object).map;
    return geometry::map_address(places.overlays.at({object, which}), map.width(), map.height());
  };
  std::vector<layout::Material> materials;
  for (int index = 0; index < std::ssize(prepared.scene().objects); ++index) {
    const scene::Object& object = prepared.scene().objects[index];
    for (int slot = 0; slot < object.slot_count(); ++slot) {
      const scene::Material& material = object.material_at(slot);
      materials.push_back({
          .color = material.color,
          .alpha_cutoff = material.cutout ? 0.5F : 0,
          .color_map = address(material.color_map),
          .paint_map = overlay_address(scene::overlay::paint_map, index),
          .cut_mask_map = overlay_address(scene::overlay::cut_mask_map, index),
          .uv_scale = 1.0F / glm::vec2(material.udims),
          .roughness_map = address(material.roughness_map),
          .metallic_map = address(material.metallic_map),
          .normal_map = address(material.normal_map),
          .emission_map = address(material.emission_map),
          .finish_map = overlay_address(scene::overlay::finish_map, index),
          .emission = material.emission,
          .absorption = material.absorption * static_cast<float>(prepared.world_per_render()),
#define BURIN_MATERIAL_NUMBER(key, ...) .key = material.key,
#include "base/material_numbers.inc"
#undef BURIN_MATERIAL_NUMBER
      });
    }
  }
  return materials;
}

}  // namespace burin::tracer
