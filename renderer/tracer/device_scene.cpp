#include "renderer/tracer/device_scene.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <set>

#include "renderer/geometry/footprint.hpp"
#include "renderer/tracer/ggx_albedo.hpp"

namespace burin::tracer {
namespace {

using layout::CELL_SIDE;
using layout::TILE_SIDE;

static_assert(scene::HeightMap::tile_side == TILE_SIDE);

gpu::Buffer make_table(gpu::Device& device, std::size_t bytes, std::string_view what) {
  return {device, bytes, VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT, gpu::Location::device, what};
}

template <typename Value>
gpu::Buffer table_for(gpu::Device& device, const std::vector<Value>& values,
                      std::string_view noun) {
  return make_table(device, values.size() * sizeof(Value),
                    fmt::format("{} {}", values.size(), noun));
}

gpu::Image float_image(gpu::Device& device, int width, int height, std::string_view noun) {
  return {device,
          {VK_FORMAT_R32G32B32A32_SFLOAT, width, height},
          VK_IMAGE_USAGE_SAMPLED_BIT,
          fmt::format("the {}x{} {}", width, height, noun)};
}

const scene::FloatImage& environment_image(const scene::Scene& scene) {
  static const scene::FloatImage white(1, 1, glm::vec4(1));
  return scene.environment.map ? *scene.environment.map : white;
}

/// Names a pool in an error by its largest map, which is the one to shrink.
template <typename SizeOf>
std::string describe_maps(const scene::Scene& scene, std::string_view kind, const SizeOf& size_of) {
  const scene::Object& largest = *std::ranges::max_element(
      scene.objects, {},
      [&](const scene::Object& object) { return size_of(object).x * size_of(object).y; });
  return fmt::format("the {} maps, of which the largest is {}'s at {}x{}", kind, largest.name,
                     size_of(largest).x, size_of(largest).y);
}

glm::ivec2 height_map_size(const scene::Object& object) {
  if (!object.displacement) return glm::ivec2(0);
  return {object.displacement->map.width(), object.displacement->map.height()};
}

glm::ivec2 color_map_size(const scene::Object& object) {
  const auto& map = object.material.color_map;
  return map ? glm::ivec2(map->width, map->height) : glm::ivec2(0);
}

/// Uploads the values at sorted `indices`, joining neighbours into one copy.
template <typename Value>
void upload_some(gpu::Uploader& uploader, const gpu::Buffer& to, const std::vector<Value>& values,
                 const std::vector<std::uint32_t>& indices) {
  for (std::size_t first = 0, end = 1; first < indices.size(); first = end++) {
    while (end < indices.size() && indices[end] == indices[end - 1] + 1) ++end;
    uploader.write(to, values, indices[first], end - first);
  }
}

template <typename Test>
bool any_material(const geometry::Stage& stage, const Test& test) {
  return std::ranges::any_of(stage.scene().objects,
                             [&](const scene::Object& object) { return test(object.material); });
}

}  // namespace

DeviceScene::DeviceScene(gpu::Device& device, const geometry::Stage& stage)
    : stage_(stage),
      lighting_(prepare_lighting(stage)),
      color_tiles_(assign_color_tiles(stage.scene())),
      uploader_(device),
      heights_(device, VK_FORMAT_R32_SFLOAT,
               stage.first_tile(static_cast<int>(stage.scene().objects.size())),
               describe_maps(stage.scene(), "displacement", height_map_size)),
      colors_(device, VK_FORMAT_R8G8B8A8_SRGB, color_tiles_.count,
              describe_maps(stage.scene(), "colour", color_map_size)),
      constants_(device, sizeof(layout::SceneConstants), VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT,
                 gpu::Location::device, "the lights"),
      prisms_(table_for(device, stage.prisms(), "prisms")),
      shading_(table_for(device, stage.shading(), "prisms' normals")),
      materials_(make_table(device, stage.scene().objects.size() * sizeof(layout::Material),
                            "the materials")),
      environment_cells_(table_for(device, lighting_.cells, "cells of the environment")),
      environment_(float_image(device, environment_image(stage.scene()).width,
                               environment_image(stage.scene()).height, "environment map")),
      albedo_table_(float_image(device, layout::ALBEDO_TABLE_SIDE, layout::ALBEDO_TABLE_SIDE,
                                "albedo table")),
      nearest_(
          gpu::create_sampler(device, VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE)),
      linear_(gpu::create_sampler(device, VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE)),
      around_(gpu::create_sampler(device, VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT)) {
  if (device.traversal() == gpu::Traversal::hardware) {
    acceleration_.emplace(device, uploader_, stage);
  } else {
    nodes_.emplace(table_for(device, stage.bvh().nodes(), "nodes of the hierarchy"));
    uploader_.write(*nodes_, stage.bvh().nodes());
  }
  uploader_.write(prisms_, stage.prisms());
  uploader_.write(shading_, stage.shading());
  uploader_.write(environment_cells_, lighting_.cells);
  upload_constants();
  upload_materials();
  upload_image(environment_, environment_image(stage.scene()));
  upload_image(albedo_table_, ggx_albedo_table());
  for (const auto& [image, first_tile] : color_tiles_.first) upload_colors(*image, first_tile);
  for (int object = 0; object < std::ssize(stage.scene().objects); ++object) {
    const int tiles = static_cast<int>(stage.first_tile(object + 1) - stage.first_tile(object));
    for (int tile = 0; tile < tiles; ++tile) upload_heights({object, tile});
  }
  uploader_.flush();
}

DeviceScene::ColorTiles DeviceScene::assign_color_tiles(const scene::Scene& scene) {
  ColorTiles tiles;
  for (const scene::Object& object : scene.objects) {
    const scene::Material& material = object.material;
    for (const auto& map : {material.color_map, material.roughness_map, material.metallic_map}) {
      if (map && tiles.first.emplace(map.get(), tiles.count).second) {
        tiles.count += divide_up(map->width, TILE_SIDE) * divide_up(map->height, TILE_SIDE);
      }
    }
  }
  return tiles;
}

void DeviceScene::update(const geometry::Changes& changes) {
  if (changes.tiles.empty()) return;
  // A tile's first column and row also lie in the cells before it.
  std::set<geometry::TileId> cells;
  for (const geometry::TileId id : changes.tiles) {
    const scene::HeightMap& map = stage_.displacement(id.object).map;
    const Rect rect = map.tile_rect(id.tile);
    geometry::for_each_tile(map, {rect.x - 1, rect.y - 1, 2, 2}, [&](int tile) {
      cells.insert({id.object, tile});
    });
  }
  for (const geometry::TileId id : cells) upload_heights(id);
  upload_some(uploader_, prisms_, stage_.prisms(), changes.prisms);
  upload_constants();
  if (nodes_) upload_some(uploader_, *nodes_, stage_.bvh().nodes(), changes.nodes);
  if (acceleration_) acceleration_->update(stage_, changes.prisms);
  uploader_.flush();
}

void DeviceScene::upload_constants() {
  layout::SceneConstants& constants = lighting_.constants;
  constants.bounds_low = stage_.bvh().bounds().low;
  constants.bounds_high = stage_.bvh().bounds().high;
  constants.reference_bits = static_cast<std::uint32_t>(std::bit_width(2 * stage_.prisms().size()));
  constants.stage_to_world = static_cast<float>(stage_.world_per_stage());
  uploader_.write(constants_, 0, std::as_bytes(std::span(&constants, 1)));
}

void DeviceScene::upload_materials() {
  const auto address = [&](const std::shared_ptr<const scene::ColorImage>& map) {
    return map ? geometry::map_address(color_tiles_.first.at(map.get()), map->width, map->height)
               : layout::MapAddress{};
  };
  std::vector<layout::Material> materials;
  for (const scene::Object& object : stage_.scene().objects) {
    const scene::Material& material = object.material;
    materials.push_back(
        {.color_roughness = {material.color, material.roughness},
         .emission_metallic = {material.emission, material.metallic},
         .absorption_specular = {material.absorption * static_cast<float>(stage_.world_per_stage()),
                                 material.specular},
         .transmission = material.transmission,
         .ior = material.ior,
         .color_map = address(material.color_map),
         .roughness_map = address(material.roughness_map),
         .metallic_map = address(material.metallic_map)});
  }
  uploader_.write(materials_, materials);
}

void DeviceScene::upload_heights(geometry::TileId id) {
  const scene::Displacement& displacement = stage_.displacement(id.object);
  const Rect rect = displacement.map.tile_rect(id.tile);
  auto* out = heights_.stage<float>(uploader_, stage_.first_tile(id.object) + id.tile);
  // Staging memory may be uncached, so it is only ever written.
  const scene::HeightMap& map = displacement.map;
  const float midlevel = displacement.midlevel;
  const float scale = displacement.scale;
  const int next_x = scene::wrap(rect.right(), map.width());
  for (int row = 0; row <= rect.height; ++row, out += CELL_SIDE) {
    const int y = scene::wrap(rect.y + row, map.height());
    const float* values = &map.at(rect.x, y);
#pragma omp simd
    for (int x = 0; x < rect.width; ++x) out[x] = (values[x] - midlevel) * scale;
    out[rect.width] = displacement.height(map.at(next_x, y));
  }
}

void DeviceScene::upload_colors(const scene::ColorImage& image, std::uint32_t first_tile) {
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

void DeviceScene::upload_image(const gpu::Image& to, const scene::FloatImage& image) {
  for (int y = 0; y < image.height; ++y) {
    std::memcpy(uploader_.stage(to, {0, y, image.width, 1}), &image.at(0, y),
                image.width * sizeof(glm::vec4));
  }
}

std::vector<gpu::Binding> DeviceScene::bindings() const {
  using gpu::Binding;
  return {Binding::uniform(layout::BIND_SCENE, constants_),
          Binding::texels(layout::BIND_PRISMS, prisms_),
          Binding::texels(layout::BIND_PRISM_SHADING, shading_),
          Binding::texels(layout::BIND_MATERIALS, materials_),
          Binding::texels(layout::BIND_ENVIRONMENT_CELLS, environment_cells_),
          Binding::sampled(layout::BIND_HEIGHTS, heights_.image(), nearest_),
          Binding::sampled(layout::BIND_COLORS, colors_.image(), linear_),
          Binding::sampled(layout::BIND_ENVIRONMENT, environment_, around_),
          Binding::sampled(layout::BIND_ALBEDO_TABLE, albedo_table_, linear_),
          nodes_ ? Binding::texels(layout::BIND_NODES, *nodes_)
                 : Binding{.index = layout::BIND_ACCELERATION,
                           .type = VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR,
                           .acceleration = acceleration_->get()}};
}

std::vector<std::uint32_t> DeviceScene::specialisation() const {
  std::vector<std::uint32_t> values(4);
  values[layout::SPECIALISE_CUTOUTS] =
      any_material(stage_, [](const scene::Material& material) { return material.cutout; });
  values[layout::SPECIALISE_GLASS] = has_glass();
  values[layout::SPECIALISE_SCALAR_MAPS] =
      any_material(stage_, [](const scene::Material& material) {
        return material.roughness_map || material.metallic_map;
      });
  values[layout::SPECIALISE_LOCAL_LIGHTS] = std::ranges::any_of(
      stage_.scene().lights,
      [](const scene::Light& light) { return light.type != scene::LightType::sun; });
  return values;
}

bool DeviceScene::has_glass() const {
  return any_material(stage_,
                      [](const scene::Material& material) { return material.transmission > 0; });
}

bool DeviceScene::has_emitters() const {
  return any_material(
             stage_,
             [](const scene::Material& material) { return material.emission != glm::vec3(0); }) ||
         std::ranges::any_of(stage_.scene().lights, [](const scene::Light& light) {
           return light.type == scene::LightType::area;
         });
}

}  // namespace burin::tracer
