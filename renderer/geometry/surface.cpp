#include "renderer/geometry/surface.hpp"

#include <glm/glm.hpp>

namespace burin::geometry {
namespace {

glm::dvec3 unit_or_zero(glm::dvec3 vector) {
  return glm::length(vector) > 0 ? glm::normalize(vector) : vector;
}

}  // namespace

Surface::Surface(const scene::Object& object)
    : object_(object),
      base_(condition(*object.mesh,
                      object.displacement ? object.displacement->udims : glm::ivec2(1))) {}

float Surface::height(const Face& face, glm::vec3 weights) const {
  const auto& displacement = object_.displacement;
  return displacement
             ? displacement->height(displacement->map.sample_uv(interpolate(face.uvs, weights)))
             : 0;
}

glm::dvec3 Surface::point(const Face& face, glm::vec3 weights, float height) const {
  const glm::dvec3 shares = glm::dvec3(weights) / (double{weights.x} + weights.y + weights.z);
  glm::dvec3 position(0);
  glm::dvec3 ruling(0);
  for (int i = 0; i < 3; ++i) {
    position += shares[i] * glm::dvec3(base_.positions[face.vertices[i]]);
    ruling += shares[i] * glm::dvec3(base_.normals[face.vertices[i]]);
  }
  return position + double{height} * unit_or_zero(ruling);
}

glm::vec3 Surface::normal(const Face& face, glm::vec3 weights) const {
  const glm::dvec3 smooth = unit_or_zero(interpolate(face.shading_normals, weights));
  if (!object_.displacement) return smooth;
  const float level = height(face, weights);
  std::array<glm::dvec3, 2> sloped{};
  std::array<glm::dvec3, 2> flat{};
  for (int i = 0; i < 2; ++i) {
    const float texels =
        glm::length((face.uvs[i + 1] - face.uvs[0]) * glm::vec2(object_.displacement->map.size()));
    glm::vec3 step(-1, 0, 0);
    step[i + 1] = 1;
    step /= std::max(texels, 1.0F);
    const glm::vec3 ahead = weights + step;
    const glm::vec3 behind = weights - step;
    sloped[i] = point(face, ahead, height(face, ahead)) - point(face, behind, height(face, behind));
    flat[i] = point(face, ahead, level) - point(face, behind, level);
  }
  // The paper's correction, as in surface.glsl.
  const glm::dvec3 corrected = unit_or_zero(glm::cross(sloped[0], sloped[1])) -
                               unit_or_zero(glm::cross(flat[0], flat[1])) + smooth;
  return glm::length(corrected) > 1e-3 ? glm::normalize(corrected) : smooth;
}

glm::vec4 Surface::color(const Face& face, glm::vec3 weights) const {
  return painted_color(object_, face.slot, interpolate(face.material_uvs, weights),
                       interpolate(face.uvs, weights));
}

glm::vec4 painted_color(const scene::Object& object, int slot, glm::vec2 material_uv,
                        glm::vec2 map_uv) {
  namespace overlay = scene::overlay;
  const auto painted = [&](overlay::Channel channel) {
    const std::optional<scene::HeightMap>& map = object.overlays[channel];
    return map ? map->sample_uv(map_uv) : 0;
  };
  const scene::Material& material = object.material_at(slot);
  const glm::vec4 mapped =
      material.color_map
          ? sample_color(*material.color_map, material_uv / glm::vec2(material.udims))
          : glm::vec4(1);
  const glm::vec3 paint(painted(overlay::red), painted(overlay::green), painted(overlay::blue));
  return {material.color * glm::vec3(mapped) * (1 - painted(overlay::cover)) + paint,
          std::min(material.cutout ? mapped.a : 1, 1 - painted(overlay::cut))};
}

}  // namespace burin::geometry
