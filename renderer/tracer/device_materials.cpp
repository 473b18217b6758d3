#include "renderer/tracer/device_materials.hpp"

#include "renderer/tracer/tables.hpp"

namespace burin::tracer {
namespace {

using layout::CELL_SIDE;
using layout::TILE_SIDE;
namespace overlay = scene::overlay;

glm::ivec2 color_map_size(const scene::Object& object) {
  const auto& map = object.material.color_map;
  const bool is_painted =
      std::ranges::any_of(object.overlays, [](const auto& values) { return values.has_value(); });
  return glm::max(
      map ? glm::ivec2(map->width, map->height) : glm::ivec2(0),
      is_painted && object.displacement ? object.displacement->map.size() : glm::ivec2(0));
}

}  // namespace

DeviceMaterials::DeviceMaterials(gpu::Device& device, gpu::Uploader& uploader,
                                 const geometry::Stage& stage)
    : stage_(stage),
      uploader_(uploader),
      plan_(make_plan(stage.scene())),
      linear_(gpu::create_sampler(device, VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE)),
      colors_(device, VK_FORMAT_R8G8B8A8_SRGB, plan_.tiles,
              describe_maps(stage.scene(), "colour, paint and mask", color_map_size)),
      table_(make_table<layout::Material>(device, plan_.materials, "materials")) {
  upload_table();
  for (const auto& [image, first_tile] : plan_.images) upload_image(*image, first_tile);
  upload_all_overlays();
}

DeviceMaterials::Plan DeviceMaterials::make_plan(const scene::Scene& scene) {
  Plan plan;
  for (int index = 0; index < std::ssize(scene.objects); ++index) {
    const scene::Object& object = scene.objects[index];
    plan.materials += object.slot_count();
    for (int slot = 0; slot < object.slot_count(); ++slot) {
      const scene::Material& material = object.material_at(slot);
      for (const auto& map : {material.color_map, material.roughness_map, material.metallic_map}) {
        if (map && plan.images.emplace(map, plan.tiles).second)
          plan.tiles += divide_up(map->width, TILE_SIDE) * divide_up(map->height, TILE_SIDE);
      }
    }
    if (!object.displacement) continue;
    const int tiles = object.displacement->map.tile_count();
    if (object.overlays[overlay::cover])
      plan.paints[index] = std::exchange(plan.tiles, plan.tiles + tiles);
    if (object.overlays[overlay::cut] || object.overlays[overlay::mask])
      plan.marks[index] = std::exchange(plan.tiles, plan.tiles + tiles);
  }
  return plan;
}

void DeviceMaterials::update(const geometry::Changes& changes) {
  if (changes.materials) upload_table();
  if (changes.geometry) {
    upload_all_overlays();
    return;
  }
  for (const geometry::TileId id : changes.paint_tiles) upload_overlays(id, true);
  for (const geometry::TileId id : changes.mark_tiles) upload_overlays(id, false);
}

void DeviceMaterials::upload_table() {
  const auto address = [&](const std::shared_ptr<const scene::ColorImage>& map) {
    return map ? geometry::map_address(plan_.images.at(map), map->width, map->height)
               : layout::MapAddress{};
  };
  const auto overlay_address = [&](const std::map<int, std::uint32_t>& first_tiles, int object) {
    if (!first_tiles.contains(object)) return layout::MapAddress{};
    const scene::HeightMap& map = stage_.displacement(object).map;
    return geometry::map_address(first_tiles.at(object), map.width(), map.height());
  };
  std::vector<layout::Material> materials;
  for (int index = 0; index < std::ssize(stage_.scene().objects); ++index) {
    const scene::Object& object = stage_.scene().objects[index];
    for (int slot = 0; slot < object.slot_count(); ++slot) {
      const scene::Material& material = object.material_at(slot);
      materials.push_back({.color_roughness = {material.color, material.roughness},
                           .emission_metallic = {material.emission, material.metallic},
                           .absorption_specular = {material.absorption *
                                                       static_cast<float>(stage_.world_per_stage()),
                                                   material.specular},
                           .transmission = material.transmission,
                           .ior = material.ior,
                           .color_map = address(material.color_map),
                           .roughness_map = address(material.roughness_map),
                           .metallic_map = address(material.metallic_map),
                           .paint_map = overlay_address(plan_.paints, index),
                           .marks_map = overlay_address(plan_.marks, index),
                           .uv_scale = 1.0F / glm::vec2(material.udims),
                           .alpha_cutoff = material.cutout ? 0.5F : 0});
    }
  }
  uploader_.write(table_, materials);
}

void DeviceMaterials::upload_image(const scene::ColorImage& image, std::uint32_t first_tile) {
  std::uint32_t tile = first_tile;
  for (int bottom = 0; bottom < image.height; bottom += TILE_SIDE) {
    for (int left = 0; left < image.width; left += TILE_SIDE) {
      auto* out = colors_.stage<glm::u8vec4>(uploader_, tile++);
      for (int y = bottom; y < bottom + CELL_SIDE; ++y) {
        const glm::u8vec4* row = &image.at(0, image.height - 1 - scene::wrap(y, image.height));
        for (int x = left; x < left + CELL_SIDE; ++x) *out++ = row[scene::wrap(x, image.width)];
      }
    }
  }
}

void DeviceMaterials::upload_overlays(geometry::TileId id, bool is_paint) {
  const std::map<int, std::uint32_t>& first_tiles = is_paint ? plan_.paints : plan_.marks;
  if (!first_tiles.contains(id.object)) return;
  const scene::Overlays& overlays = stage_.scene().objects[id.object].overlays;
  const scene::HeightMap& shape = stage_.displacement(id.object).map;
  const Rect rect = shape.tile_rect(id.tile);
  const std::array channels =
      is_paint ? std::array{overlay::red, overlay::green, overlay::blue, overlay::cover}
               : std::array{overlay::mask, overlay::mask, overlay::mask, overlay::cut};
  auto* out = colors_.stage<glm::u8vec4>(uploader_, first_tiles.at(id.object) + id.tile);
  for (int row = 0; row <= rect.height; ++row, out += CELL_SIDE) {
    const int y = scene::wrap(rect.y + row, shape.height());
    std::array<glm::u8vec4, CELL_SIDE> line{};
    for (int i = 0; i < 4; ++i) {
      const std::optional<scene::HeightMap>& map = overlays[channels[i]];
      if (!map) continue;
      const float* values = &map->at(rect.x, y);
      const auto encode = i < 3 ? scene::to_srgb_quickly : scene::to_byte;
      for (int x = 0; x < rect.width; ++x) line[x][i] = values[x] == 0 ? 0 : encode(values[x]);
      line[rect.width][i] = encode(map->at(scene::wrap(rect.right(), shape.width()), y));
    }
    std::ranges::copy(line, out);
  }
}

void DeviceMaterials::upload_all_overlays() {
  for (const bool is_paint : {true, false}) {
    for (const auto& [object, first_tile] : is_paint ? plan_.paints : plan_.marks) {
      for (int tile = 0; tile < stage_.displacement(object).map.tile_count(); ++tile)
        upload_overlays({object, tile}, is_paint);
    }
  }
}

std::vector<gpu::Binding> DeviceMaterials::bindings() const {
  return {gpu::Binding::texels(layout::BIND_MATERIALS, table_),
          gpu::Binding::sampled(layout::BIND_COLORS, colors_.image(), linear_)};
}

}  // namespace burin::tracer
