// The scene model. docs/scene-file.md describes each field under its JSON key.
#pragma once

#include <glm/mat4x4.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "renderer/scene/camera.hpp"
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
};

struct Displacement {
  HeightMap map;
  float scale = 1;  ///< Object units for a map value of 1.
  float midlevel = 0.5F;

  /// The distance along the normal, in object units, that a map value stands for.
  float height(float value) const { return (value - midlevel) * scale; }
};

/// Each map multiplies the value of the same name.
struct Material {
  glm::vec3 color{0.8F};
  float roughness = 0.5F;
  float metallic = 0;
  float specular = 0.5F;
  float transmission = 0;
  float ior = 1.5F;
  glm::vec3 emission{0};
  glm::vec3 absorption{0};  ///< Inside glass, per scene unit.
  bool cutout = false;      ///< No surface where the colour map's alpha is below one half.
  std::shared_ptr<const ColorImage> color_map;
  std::shared_ptr<const ColorImage> roughness_map;
  std::shared_ptr<const ColorImage> metallic_map;
};

struct Object {
  std::string name;
  std::shared_ptr<const Mesh> mesh;
  Transform transform;
  std::optional<Displacement> displacement;  ///< Without one the mesh is plain triangles.
  Material material;
};

enum class LightType { sun, point, area };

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
};

struct Environment {
  glm::vec3 color{0};
  std::shared_ptr<const FloatImage> map;  ///< Equirectangular; multiplied by `color`.
  double rotation = 0;                    ///< Degrees about Y.
};

enum class ToneMap { filmic, linear };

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

/// Gives the scene a soft sky and a key light.
void add_default_lighting(Scene& scene);

}  // namespace burin::scene
