#include "renderer/tracer/vulkan/device_materials.hpp"

#include "renderer/tracer/vulkan/tables.hpp"

namespace burin::tracer::vulkan {
namespace {

using layout::CELL_SIDE;
using layout::TILE_SIDE;

glm::ivec2 color_map_size(const scene::Object& object) {
  const auto& map = object.material.color_map;
  const bool is_painted =
      std::ranges::any_of(object.overlays, [](const auto& values) { return values.has_value(); });
  return glm::max(
      map ? glm::ivec2(map->width, map->height) : glm::ivec2(0),
      is_painted && object.displacement ? object.displacement->map.size() : glm::ivec2(0));
}

}  // namespace

DeviceMaterials::DeviceMaterials(Device& device, Uploader& uploader,
                                 const geometry::PreparedScene& prepared)
    : prepared_(prepared),
      uploader_(uploader),
      plan_(make_plan(prepared.scene())),
      linear_(create_sampler(device, VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE)),
      colors_(device, VK_FORMAT_R8G8B8A8_SRGB, plan_.tiles,
              describe_maps(prepared.scene(), "colour, paint and mask", color_map_size)),
      table_(make_table<layout::Material>(device, plan_.materials, "materials")) {
  upload_table();
  for (const auto& [image, first_tile] : plan_.places.images) {
    std::uint32_t tile = first_tile;
    for (int bottom = 0; bottom < image->height; bottom += TILE_SIDE) {
      for (int left = 0; left < image->width; left += TILE_SIDE)
        pending_images_.push_back({image.get(), {left, bottom}, tile++});
    }
  }
  queue_all_overlays();
}

DeviceMaterials::Plan DeviceMaterials::make_plan(const scene::Scene& scene) {
  Plan plan;
  plan.places = place_maps(scene, [&](glm::ivec2 size) {
    return std::exchange(plan.tiles,
                         plan.tiles + divide_up(size.x, TILE_SIDE) * divide_up(size.y, TILE_SIDE));
  });
  for (const scene::Object& object : scene.objects) plan.materials += object.slot_count();
  return plan;
}

void DeviceMaterials::update(const geometry::Changes& changes) {
  if (changes.materials) upload_table();
  if (changes.geometry) {
    pending_overlays_.clear();
    queue_all_overlays();
    return;
  }
  for (int which = 0; which < std::ssize(changes.overlay_tiles); ++which) {
    for (const geometry::TileId id : changes.overlay_tiles[which])
      pending_overlays_.emplace(which, id);
  }
}

void DeviceMaterials::upload_table() {
  uploader_.write(table_, material_table(prepared_, plan_.places));
}

void DeviceMaterials::upload_pending(std::size_t& tiles_left) {
  for (; tiles_left > 0 && !pending_images_.empty(); --tiles_left, pending_images_.pop_back())
    upload_image(pending_images_.back());
  for (; tiles_left > 0 && !pending_overlays_.empty(); --tiles_left) {
    const auto [which, id] = pending_overlays_.extract(pending_overlays_.begin()).value();
    upload_overlays(id, which);
  }
}

void DeviceMaterials::upload_image(const ImageTile& part) {
  const scene::ColorImage& image = *part.image;
  auto* out = colors_.stage<glm::u8vec4>(uploader_, part.tile);
  for (int y = part.corner.y; y < part.corner.y + CELL_SIDE; ++y) {
    const glm::u8vec4* row = &image.at(0, image.height - 1 - scene::wrap(y, image.height));
    for (int x = part.corner.x; x < part.corner.x + CELL_SIDE; ++x)
      *out++ = row[scene::wrap(x, image.width)];
  }
}

void DeviceMaterials::upload_overlays(geometry::TileId id, int which) {
  const auto place = plan_.places.overlays.find({id.object, which});
  if (place == plan_.places.overlays.end()) return;
  const scene::Overlays& overlays = prepared_.scene().objects[id.object].overlays;
  const scene::HeightMap& shape = prepared_.displacement(id.object).map;
  const Rect rect = shape.tile_rect(id.tile);
  const auto& channels = scene::overlay::maps[which];
  auto* out = colors_.stage<glm::u8vec4>(uploader_, place->second + id.tile);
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

void DeviceMaterials::queue_all_overlays() {
  for (const auto& [key, first_tile] : plan_.places.overlays) {
    for (int tile = 0; tile < prepared_.displacement(key.first).map.tile_count(); ++tile)
      pending_overlays_.emplace(key.second, geometry::TileId{key.first, tile});
  }
}

std::vector<Binding> DeviceMaterials::bindings() const {
  return {Binding::texels(layout::BIND_MATERIALS, table_),
          Binding::sampled(layout::BIND_COLORS, colors_.image(), linear_)};
}

}  // namespace burin::tracer::vulkan
