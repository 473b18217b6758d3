#include "server/sculpt/reload.hpp"

#include "base/limits.hpp"
#include "renderer/geometry/resample.hpp"
#include "server/sculpt/remap.hpp"
#include "server/sculpt/replace_mesh.hpp"

namespace burin::sculpt {
namespace {

template <typename Objects>
auto* object_called(Objects& objects, const std::string& name) {
  const auto found = std::ranges::find_if(
      objects, [&](const SculptObject& each) { return each.object.name == name; });
  return found == objects.end() ? nullptr : &*found;
}

bool has_same_uvs(const scene::Mesh& a, const scene::Mesh& b) {
  return a.triangles == b.triangles && a.atlas == b.atlas &&
         std::ranges::equal(a.vertices, b.vertices, {}, &scene::Vertex::uv, &scene::Vertex::uv);
}

bool has_relief(const scene::HeightMap& map) {
  for (int tile = 0; tile < map.tile_count(); ++tile) {
    if (std::ranges::any_of(*map.tile(tile), [&](float value) { return value != map.at(0, 0); }))
      return true;
  }
  return false;
}

void insert_layer(Document& document, SculptObject& sculpted, std::ptrdiff_t index, Layer layer) {
  if (sculpted.layers.size() >= limits::object_layers)
    throw BadEdit("\"{}\" has no room for another layer; merge two first", sculpted.object.name);
  layer.id = document.next_id++;
  sculpted.layers.insert(sculpted.layers.begin() + index, std::move(layer));
}

/// Strokes on the bottom layer would go with its map, so they get a layer of their own.
void lift_strokes(Document& document, SculptObject& now, const SculptObject* old,
                  Warnings& warnings) {
  const Layer& bottom = now.layers.front();
  const bool is_known = old && !old->layers.empty() && old->udims == now.udims &&
                        has_same_uvs(*old->object.mesh, *now.object.mesh);
  const scene::HeightMap imported = is_known
                                        ? geometry::resized(old->layers[0].values, now.map_size())
                                        : now.blank_map(now.midlevel);
  Layer lifted{.name = is_known ? "Sculpted" : "Before the reload",
               .strength = bottom.strength,
               .visible = is_known && bottom.visible,
               .values = {imported.width(), imported.height(),
                          [&](int x, int y) { return bottom.values.at(x, y) - imported.at(x, y); }},
               .compositing = bottom.compositing};
  if (!has_relief(lifted.values) && lifted.values.at(0, 0) == 0) return;
  warnings.push_back(
      fmt::format("{} of \"{}\" {} the layer \"{}\"",
                  is_known ? "the strokes on the bottom layer" : "the old bottom layer",
                  now.object.name, is_known ? "are now in" : "is kept, hidden, as", lifted.name));
  insert_layer(document, now, 1, std::move(lifted));
}

/// The layers above the bottom keep their height.
void change_scale(SculptObject& sculpted, float scale) {
  const float factor = scale == 0 || sculpted.scale == 0 ? 1 : sculpted.scale / scale;
  sculpted.scale = scale;
  for (Layer& layer : std::span(sculpted.layers).subspan(1)) {
    if (layer.fill || factor == 1) continue;
    layer.values = {layer.values.width(), layer.values.height(),
                    [&](int x, int y) { return factor * layer.values.at(x, y); }};
  }
}

void reload_fills(Document& document, SculptObject& now, const SculptObject& old,
                  const SculptObject& fresh, Warnings& warnings) {
  const auto fill_called = [](auto& layers, const std::string& name) {
    return std::ranges::find_if(layers,
                                [&](const Layer& each) { return each.fill && each.name == name; });
  };
  for (const Layer& layer : fresh.layers) {
    if (!layer.fill) continue;
    const auto before = fill_called(old.layers, layer.name);
    const auto current = fill_called(now.layers, layer.name);
    if (before == old.layers.end()) {
      insert_layer(document, now, std::ssize(now.layers), layer);
      now.layers.back().values = now.blank_map();
    } else if (current != now.layers.end()) {
      if (before->fill != layer.fill) current->fill = layer.fill;
      if (before->compositing != layer.compositing) current->compositing = layer.compositing;
    }
  }
  for (const Layer& layer : old.layers) {
    if (layer.fill && fill_called(fresh.layers, layer.name) == fresh.layers.end())
      warnings.push_back(
          fmt::format("the fill \"{}\" is no longer in the file, and stays", layer.name));
  }
}

void take_materials(scene::Object& object, const scene::Object& fresh) {
  object.material = fresh.material;
  object.more_materials = fresh.more_materials;
  if (object.mesh->slots == fresh.mesh->slots) return;
  const auto mesh = std::make_shared<scene::Mesh>(*object.mesh);
  mesh->slots = fresh.mesh->slots;
  object.mesh = mesh;
}

void reload_object(Document& document, SculptObject& now, const SculptObject* old,
                   const SculptObject& fresh, Warnings& warnings) {
  const auto differs = [&](auto member) {
    return !old || old->object.*member != fresh.object.*member;
  };
  const bool has_new_mesh = differs(&scene::Object::mesh);
  const bool has_new_materials =
      differs(&scene::Object::material) || differs(&scene::Object::more_materials);
  const bool had_map = old && !old->layers.empty();
  // A map of the file's belongs to the file's UVs, so it comes again with a new mesh.
  const bool has_new_map =
      !fresh.layers.empty() &&
      (now.layers.empty() || (has_new_mesh && has_relief(fresh.layers[0].values)) ||
       (had_map &&
        (old->layers[0].values != fresh.layers[0].values || old->midlevel != fresh.midlevel)) ||
       (old && !had_map));

  if (has_new_map && !now.layers.empty()) lift_strokes(document, now, old, warnings);
  if (has_new_mesh ||
      ((has_new_map || has_new_materials) && !has_same_uvs(*now.object.mesh, *fresh.object.mesh)))
    MeshReplacement(now, fresh.object).apply(document, now, warnings);
  if (has_new_materials) take_materials(now.object, fresh.object);
  if (has_new_map) set_bottom_layer(document, now, fresh);
  if (!fresh.layers.empty() && (had_map ? old->scale != fresh.scale : has_new_map))
    change_scale(now, fresh.scale);
  if (!old) return;
  if (differs(&scene::Object::transform)) now.object.transform = fresh.object.transform;
  if (differs(&scene::Object::up)) now.object.up = fresh.object.up;
  if (differs(&scene::Object::unit)) now.object.unit = fresh.object.unit;
  reload_fills(document, now, *old, fresh, warnings);
}

}  // namespace

void reload(Document& document, const Document* imported, const Document& fresh,
            Warnings& warnings) {
  const std::size_t count = document.objects.size();
  for (const SculptObject& source : fresh.objects) {
    const SculptObject* old =
        imported ? object_called(imported->objects, source.object.name) : nullptr;
    SculptObject* now = object_called(document.objects, source.object.name);
    // It may have been renamed, here or in the file.
    if (const std::size_t index = &source - fresh.objects.data();
        !now && count == fresh.objects.size() &&
        !object_called(fresh.objects, document.objects[index].object.name)) {
      now = &document.objects[index];
      if (imported && !old) old = object_called(imported->objects, now->object.name);
    }
    if (now) {
      reload_object(document, *now, old, source, warnings);
    } else if (!old) {
      add_objects_from(document, {.objects = {source}});
    }
  }
  if (!imported) return;
  for (const SculptObject& old : imported->objects) {
    if (count != fresh.objects.size() && !object_called(fresh.objects, old.object.name) &&
        object_called(document.objects, old.object.name))
      warnings.push_back(
          fmt::format("\"{}\" is no longer in the file, and stays", old.object.name));
  }
  if (imported->camera != fresh.camera) document.camera = fresh.camera;
  if (imported->lights != fresh.lights) document.lights = fresh.lights;
  if (imported->environment != fresh.environment) document.environment = fresh.environment;
  if (imported->render != fresh.render) document.render = fresh.render;
}

}  // namespace burin::sculpt
