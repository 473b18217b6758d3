#include "server/sculpt/document.hpp"

#include <algorithm>
#include <numeric>

#include "base/json_reader.hpp"
#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "renderer/geometry/uv_overlap.hpp"

namespace burin::sculpt {
namespace {

using scene::HeightMap;

bool is_zero(const HeightMap::Tile& tile) {
  int others = 0;
#pragma omp simd reduction(+ : others)
  for (std::size_t i = 0; i < tile.size(); ++i) others += static_cast<int>(tile[i] != 0);
  return others == 0;
}

/// The tiles whose sum may differ between two states of an object.
std::vector<int> stale_tiles(const SculptObject& sculpted, const SculptObject* earlier) {
  const auto weigh_alike = [](const Layer& a, const Layer& b) {
    return a.weight() == b.weight() && a.values.size() == b.values.size();
  };
  std::vector<int> tiles;
  if (!earlier || earlier->midlevel != sculpted.midlevel ||
      !std::ranges::equal(sculpted.layers, earlier->layers, weigh_alike)) {
    tiles.resize(sculpted.layers.front().values.tile_count());
    std::iota(tiles.begin(), tiles.end(), 0);
    return tiles;
  }
  for (std::size_t i = 0; i < sculpted.layers.size(); ++i)
    std::ranges::copy(sculpted.layers[i].values.tiles_differing(earlier->layers[i].values),
                      std::back_inserter(tiles));
  std::ranges::sort(tiles);
  tiles.erase(std::unique(tiles.begin(), tiles.end()), tiles.end());
  return tiles;
}

scene::Object flatten_object(const SculptObject& sculpted, const SculptObject* earlier,
                             const scene::Object* its_object) {
  scene::Object object = sculpted.object;
  if (sculpted.layers.empty()) return object;
  HeightMap sum = sculpted.layers.front().values;
  if (sculpted.layers.size() > 1 || sculpted.layers.front().weight() != 1) {
    const std::vector<int> stale = stale_tiles(sculpted, earlier);
    if (std::ssize(stale) < sum.tile_count()) sum = its_object->displacement.value().map;
    std::vector<HeightMap::TilePointer> tiles(stale.size());
    parallel_for(stale.size(), 32, [&](std::size_t i) {
      tiles[i] = sum_tile(sculpted.layers, sculpted.midlevel, stale[i]);
    });
    sum.replace_tiles(stale, tiles);
  }
  object.displacement = {std::move(sum), sculpted.scale, sculpted.midlevel, sculpted.udims};
  return object;
}

}  // namespace

HeightMap::TilePointer sum_tile(std::span<const Layer> layers, float zero, int tile) {
  const HeightMap::TilePointer& lowest = layers.front().values.tile(tile);
  std::shared_ptr<HeightMap::Tile> sum;
  if (const float weight = layers.front().weight(); weight != 1) {
    sum = std::make_shared<HeightMap::Tile>(*lowest);
    for (float& value : *sum) value = zero + weight * (value - zero);
  }
  for (const Layer& layer : layers.subspan(1)) {
    const HeightMap::Tile& values = *layer.values.tile(tile);
    const float weight = layer.weight();
    if (weight == 0 || is_zero(values)) continue;
    if (!sum) sum = std::make_shared<HeightMap::Tile>(*lowest);
    HeightMap::Tile& out = *sum;
    // Adding 0 would turn -0 into 0, and an untouched texel keeps its bits.
#pragma omp simd
    for (std::size_t i = 0; i < out.size(); ++i)
      out[i] = values[i] == 0 ? out[i] : out[i] + weight * values[i];
  }
  return sum ? sum : lowest;
}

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

scene::Object flatten(const SculptObject& sculpted) {
  return flatten_object(sculpted, nullptr, nullptr);
}

scene::Scene flatten(const Document& document) {
  return flatten(document, {}, {});
}

scene::Scene flatten(const Document& document, const Document& earlier,
                     const scene::Scene& its_scene) {
  scene::Scene scene{.name = document.name,
                     .camera = document.camera,
                     .lights = document.lights,
                     .environment = document.environment,
                     .render = document.render};
  for (const SculptObject& sculpted : document.objects) {
    const auto found = std::ranges::find(earlier.objects, sculpted.id, &SculptObject::id);
    scene.objects.push_back(
        found == earlier.objects.end()
            ? flatten(sculpted)
            : flatten_object(sculpted, &*found,
                             &its_scene.objects[found - earlier.objects.begin()]));
  }
  return scene;
}

}  // namespace burin::sculpt
