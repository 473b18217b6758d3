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
  scene::Compositing compositing;
  /// Its colour, roughness and metallic. Here `layer_mask` is how far a brush has hidden the layer.
  scene::Overlays paint;
  std::optional<scene::Fill> fill;  ///< With one, the values are blank, and it has no paint.

  std::array<bool, scene::layer_channel::count> channels() const {
    if (fill) return fill->channels;
    return {true, paint[scene::overlay::cover].has_value(),
            paint[scene::overlay::roughness_cover].has_value(),
            paint[scene::overlay::metallic_cover].has_value()};
  }
  bool operator==(const Layer&) const = default;
};

/// The overlays that belong to the object itself. The others belong to its layers.
inline bool is_objects_own(int channel) {
  return channel == scene::overlay::cut || channel == scene::overlay::mask;
}

/// An object, with its displacement, its paint and its fills in layers.
struct SculptObject {
  int id;
  scene::Object object;       ///< Without those.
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

/// An image that brushes press in or paint with.
struct StampImage {
  scene::HeightMap shape;
  std::shared_ptr<const scene::ColorTexture> colors;  ///< Null if it has none of its own.

  bool operator==(const StampImage&) const = default;
};

struct Document {
  std::string name;
  scene::Camera camera;
  std::vector<SculptObject> objects;
  std::vector<scene::Light> lights;
  scene::Environment environment;
  scene::RenderSettings render;
  std::map<std::string, StampImage> stamps;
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

/// The object's displacement and paint become the bottom layer, and its fills those above. Ids are
/// taken from `next_id`.
SculptObject make_object(scene::Object object, int& next_id);
Document make_document(scene::Scene scene);

}  // namespace burin::sculpt
