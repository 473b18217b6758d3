// All that a project holds, as a value. A copy shares its maps' tiles, its images and its meshes,
// so edits, undo steps and saves work on whole documents at the cost of what differs between them.
#pragma once

#include <map>

#include "renderer/scene/scene.hpp"

namespace burin::sculpt {

/// A request that is well formed, but that this document cannot follow.
class BadEdit : public Error {
 public:
  using Error::Error;
};

struct Layer {
  int id;
  std::string name;
  float strength = 1;
  bool visible = true;
  /// The bottom layer has map values, whose zero is the midlevel. The others add to those.
  scene::HeightMap values;

  float weight() const { return visible ? strength : 0; }
  bool operator==(const Layer&) const = default;
};

/// An object, with its displacement in layers.
struct SculptObject {
  int id;
  scene::Object object;       ///< Without its displacement.
  std::vector<Layer> layers;  ///< From the bottom up, all of one size. None if it is not displaced.
  float scale = 1;
  float midlevel = 0.5F;
  glm::ivec2 udims{1};
  bool overlapping_uvs = false;

  bool is_sculptable() const { return !layers.empty() && scale != 0; }
  glm::ivec2 map_size() const { return layers.front().values.size(); }
  scene::HeightMap blank_map(float value = 0) const { return {map_size().x, map_size().y, value}; }
  bool operator==(const SculptObject&) const = default;
};

struct Document {
  std::string name;
  scene::Camera camera;
  std::vector<SculptObject> objects;
  std::vector<scene::Light> lights;
  scene::Environment environment;
  scene::RenderSettings render;
  std::map<std::string, scene::HeightMap> stamps;
  Warnings warnings;
  int next_id = 1;  ///< For objects and layers. None is ever used twice.

  /// A name that is taken gets a number.
  void add(SculptObject sculpted);
  /// Each throws a BadEdit if there is none.
  SculptObject& object_named(std::string_view object_name);
  /// The indices of a layer's object, and of the layer in that.
  std::pair<int, int> find_layer(int id) const;

  bool operator==(const Document&) const = default;
};

using Snapshot = std::shared_ptr<const Document>;

/// The object's displacement becomes the bottom layer. Ids are taken from `next_id`.
SculptObject make_object(scene::Object object, int& next_id);
Document make_document(scene::Scene scene);

/// The object with the sum of its layers.
scene::Object flatten(const SculptObject& sculpted);
scene::Scene flatten(const Document& document);
/// The same, at the cost of what differs from an `earlier` document that gave `its_scene`.
scene::Scene flatten(const Document& document, const Document& earlier,
                     const scene::Scene& its_scene);

/// The sum of these layers in one tile. If the first is the bottom one, `zero` is the midlevel.
scene::HeightMap::TilePointer sum_tile(std::span<const Layer> layers, float zero, int tile);

}  // namespace burin::sculpt
