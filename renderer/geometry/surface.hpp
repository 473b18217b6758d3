#pragma once

#include "renderer/geometry/base_mesh.hpp"
#include "renderer/scene/scene.hpp"

namespace burin::geometry {

template <typename Value>
Value interpolate(const std::array<Value, 3>& corners, glm::vec3 weights) {
  return weights.x * corners[0] + weights.y * corners[1] + weights.z * corners[2];
}

/// The material at one point, with its maps and its paint. All is linear.
struct Look {
  glm::vec4 color;  ///< Alpha is 0 in a hole.
  float roughness;
  float metallic;
  glm::vec3 emission;
};

/// An object's displaced surface by its definition, in the object's own space, for exports.
class Surface {
 public:
  /// The object must outlive it. `has_relief` is for add_crease_bands.
  explicit Surface(const scene::Object& object,
                   const std::function<bool(const Face&)>& has_relief = {});

  const scene::Object& object() const { return object_; }
  const BaseMesh& base() const { return base_; }

  float height(const Face& face, glm::vec3 weights) const;
  glm::dvec3 point(const Face& face, glm::vec3 weights, float height) const;
  /// The normal that shading sees, from differences over about a texel.
  glm::vec3 normal(const Face& face, glm::vec3 weights) const;
  /// The same, tilted by the material's normal map.
  glm::vec3 mapped_normal(const Face& face, glm::vec3 weights) const;
  Look look(const Face& face, glm::vec3 weights) const;
  glm::vec4 color(const Face& face, glm::vec3 weights) const { return look(face, weights).color; }

 private:
  const scene::Object& object_;
  BaseMesh base_;
};

/// At a UV of the material's maps and one of the height map from 0 to 1.
Look look_at(const scene::Object& object, int slot, glm::vec2 material_uv, glm::vec2 map_uv);
inline glm::vec4 painted_color(const scene::Object& object, int slot, glm::vec2 material_uv,
                               glm::vec2 map_uv) {
  return look_at(object, slot, material_uv, map_uv).color;
}

}  // namespace burin::geometry
