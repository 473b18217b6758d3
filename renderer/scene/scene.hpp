// The scene model. docs/scene-file.md describes each field under its JSON key.
#pragma once

#include <glm/mat4x4.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "renderer/scene/camera.hpp"
#include "renderer/scene/fill.hpp"
#include "renderer/scene/height_map.hpp"
#include "renderer/scene/image.hpp"
#include "renderer/scene/mesh.hpp"

namespace burin::scene {

/// Scales, then rotates about X, Y and Z in that order, then translates.
struct Transform {
  glm::dvec3 translate{0};
  glm::dvec3 rotate{0};  ///< Degrees.
  glm::dvec3 scale{1};

  glm::dmat4 matrix() const;
  bool operator==(const Transform&) const = default;
};

/// Tiles are numbered from 1001, ten to a row.
inline int udim_number(glm::ivec2 tile) {
  return 1001 + tile.x + 10 * tile.y;
}
inline glm::ivec2 udim_tile(int number) {
  return {(number - 1001) % 10, (number - 1001) / 10};
}

struct Displacement {
  HeightMap map;
  float scale = 1;  ///< Object units for a map value of 1.
  float midlevel = 0.5F;
  glm::ivec2 udims{1};  ///< The map is this many UDIM tiles side by side, one for each unit of UV.

  /// The distance along the normal, in object units, that a map value stands for.
  float height(float value) const { return (value - midlevel) * scale; }
  bool operator==(const Displacement&) const = default;
};

/// Each map multiplies the value of the same name.
struct Material {
  glm::vec3 color{0.8F};
#define BURIN_MATERIAL_NUMBER(key, usual, ...) float key = static_cast<float>(usual);
#include "base/material_numbers.inc"
#undef BURIN_MATERIAL_NUMBER
  glm::vec3 emission{0};
  glm::vec3 absorption{0};  ///< Inside glass, per scene unit.
  bool cutout = false;      ///< No surface where the colour map's alpha is below one half.
  std::shared_ptr<const ColorImage> color_map;
  std::shared_ptr<const ColorImage> roughness_map;
  std::shared_ptr<const ColorImage> metallic_map;
  /// In tangent space with green up, as its file's bytes: they are data, and not sRGB.
  std::shared_ptr<const ColorImage> normal_map;
  std::shared_ptr<const ColorImage> emission_map;
  glm::ivec2 udims{1};  ///< Of those maps.
  /// It came with the mesh, so its maps lie the right way up whatever `flip_v` says.
  bool is_models_own = false;
  std::string name;

  bool operator==(const Material&) const = default;
};

struct MaterialMapKind {
  const char* key;
  std::shared_ptr<const ColorImage> Material::*map;
  bool is_scalar;  ///< Its file's first channel is data. The others keep their bytes.
};

inline constexpr auto material_maps =
    std::to_array<MaterialMapKind>({{"color_map", &Material::color_map, false},
                                    {"roughness_map", &Material::roughness_map, true},
                                    {"metallic_map", &Material::metallic_map, true},
                                    {"normal_map", &Material::normal_map, false},
                                    {"emission_map", &Material::emission_map, false}});

/// A row of base/material_numbers.inc.
struct MaterialNumber {
  const char* key;
  float Material::*value;
  double min;
  double max;
  const char* label;
  double slider_max;
  const char* needs;
};

inline constexpr std::array material_numbers{
#define BURIN_MATERIAL_NUMBER(key, usual, low, high, label, slider_max, needs) \
  MaterialNumber{#key, &Material::key, low, high, label, slider_max, needs},
#include "base/material_numbers.inc"
#undef BURIN_MATERIAL_NUMBER
};

/// The channels that are painted at the height map's size, each from 0 to 1. The paint's linear
/// colour, its roughness and its metallic are each premultiplied by their own cover. There is no
/// surface where `cut` is above one half. `layer_mask` is a grey that a view may show in place of
/// the material.
namespace overlay {
enum Channel {
  red,
  green,
  blue,
  cover,
  cut,
  mask,
  roughness,
  roughness_cover,
  metallic,
  metallic_cover,
  layer_mask,
  count
};

/// The three maps of four channels in which shading reads them.
inline constexpr std::array<std::array<Channel, 4>, 3> maps{
    {{red, green, blue, cover},
     {mask, layer_mask, mask, cut},
     {roughness, roughness_cover, metallic, metallic_cover}}};
enum Map { paint_map, cut_mask_map, finish_map };
}  // namespace overlay
/// One that is absent is 0 all over.
using Overlays = std::array<std::optional<HeightMap>, overlay::count>;

enum class UpAxis { y, z };
inline const std::vector<std::string_view> up_axis_names{"y", "z"};
/// From a space with this axis up to one with Y up.
glm::dmat4 upright(UpAxis up);

/// The units of length that a 3MF may declare, by its names for them.
enum class Unit { micron, millimeter, centimeter, inch, foot, meter };
inline const std::vector<std::string_view> unit_names{"micron", "millimeter", "centimeter",
                                                      "inch",   "foot",       "meter"};
inline constexpr std::array unit_symbols{"µm", "mm", "cm", "in", "ft", "m"};
inline constexpr std::array unit_millimeters{0.001, 1.0, 10.0, 25.4, 304.8, 1000.0};

struct Object {
  std::string name;
  std::shared_ptr<const Mesh> mesh;
  Transform transform;
  std::optional<Displacement> displacement;  ///< Without one the mesh is plain triangles.
  Material material;
  std::vector<Material> more_materials;  ///< For the mesh's slots from 1 on.
  Overlays overlays;
  bool flip_v = false;  ///< The mesh's V is the reverse of its file's.
  /// From the bottom up. They must be evaluated into the maps before tracing; see sculpt::flatten.
  std::vector<FillLayer> fills;
  UpAxis up = UpAxis::y;     ///< Of the mesh's own space. It is turned to Y before the transform.
  std::optional<Unit> unit;  ///< How long the mesh's unit is, where that is known.

  /// From the mesh's positions to the world.
  glm::dmat4 matrix() const;
  int slot_count() const { return 1 + static_cast<int>(more_materials.size()); }
  const Material& material_at(int slot) const {
    return slot == 0 ? material : more_materials[slot - 1];
  }
  Material& material_at(int slot) { return slot == 0 ? material : more_materials[slot - 1]; }
  bool has_holes(int slot) const { return material_at(slot).cutout || overlays[overlay::cut]; }
  bool operator==(const Object&) const = default;
};

enum class LightType { sun, point, area };
inline const std::vector<std::string_view> light_type_names{"sun", "point", "area"};

struct Light {
  LightType type = LightType::sun;
  glm::vec3 color{1};
  /// Irradiance for a sun, irradiance at distance 1 for a point, radiance for an area.
  double intensity = 1;
  glm::dvec3 direction{0, -1, 0};  ///< The way that a sun's or an area's light travels.
  glm::dvec3 position{0};
  double angle = 0.53;  ///< A sun's diameter in degrees.
  double radius = 0;    ///< A point's; it softens shadows.
  glm::dvec2 size{1};   ///< An area's width and height.

  bool operator==(const Light&) const = default;
};

/// What surrounds the scene: the environment's own map if it has one, nothing but its colour, or a
/// generated picture.
enum class Sky { map, color, studio, sky, sunset, overcast };
inline const std::vector<std::string_view> sky_names{"map", "color",  "studio",
                                                     "sky", "sunset", "overcast"};

struct Environment {
  glm::vec3 color{0};
  std::shared_ptr<const FloatImage> map;  ///< Equirectangular; multiplied by `color`.
  double rotation = 0;                    ///< Degrees about Y.
  float intensity = 1;
  Sky preset = Sky::map;

  /// The picture that `preset` stands for; null for a plain colour.
  std::shared_ptr<const FloatImage> image() const;
  glm::vec3 tint() const { return color * intensity; }
  bool operator==(const Environment&) const = default;
};

enum class ToneMap { filmic, linear };
inline const std::vector<std::string_view> tone_map_names{"filmic", "linear"};

struct RenderSettings {
  int width = 1024;
  int height = 1024;
  int samples = 64;
  int bounces = 4;
  float step = 1;      ///< Texels between samples along a ray.
  float clamp = 8;     ///< Cap on an indirect sample, relative to the light level; 0 is none.
  float exposure = 0;  ///< Stops.
  ToneMap tone_map = ToneMap::filmic;
  bool transparent = false;

  bool operator==(const RenderSettings&) const = default;
};

struct Sphere {
  glm::dvec3 centre{0};
  double radius = 0;
};

struct Scene {
  std::string name;
  Camera camera;
  std::vector<Object> objects;
  std::vector<Light> lights;
  Environment environment;
  RenderSettings render;
  Warnings warnings;
  std::vector<std::string> sources;  ///< The files that it was read from.

  /// Bounds of what the scene is about: its displaced objects, or all if none is displaced.
  Sphere subject() const;
};

/// A sphere around the triangles of `mesh`, in its own units.
Sphere bounding_sphere(const Mesh& mesh);

/// The lowest and the highest corner of the box around them, with the mesh's origin added.
std::pair<glm::dvec3, glm::dvec3> bounding_box(const Mesh& mesh);

/// A sphere around an object's base mesh, in the world.
Sphere bounding_sphere(const Object& object);

/// The `origin` for a mesh with these bounds: zero unless floats would blur its shape.
glm::dvec3 far_origin(const Sphere& bounds);

/// Turns the mesh's V over, against all maps but its own.
void flip_v(Object& object);

/// Gives the scene a soft sky and a key light.
void add_default_lighting(Scene& scene);

}  // namespace burin::scene
