#include "renderer/geometry/surface.hpp"

#include <glm/glm.hpp>

#include "renderer/geometry/creases.hpp"

namespace burin::geometry {
namespace {

glm::dvec3 unit_or_zero(glm::dvec3 vector) {
  return glm::length(vector) > 0 ? glm::normalize(vector) : vector;
}

}  // namespace

Surface::Surface(const scene::Object& object, const std::function<bool(const Face&)>& has_relief)
    : object_(object),
      base_(condition(*object.mesh,
                      object.displacement ? object.displacement->udims : glm::ivec2(1))) {
  if (object.displacement) add_crease_bands(base_, has_relief);
}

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
  glm::dvec3 faded(0);
  for (int i = 0; i < 3; ++i) {
    position += shares[i] * glm::dvec3(base_.positions[face.vertices[i]]);
    const glm::dvec3 part = shares[i] * glm::dvec3(base_.ruling(face, i));
    ruling += part;
    faded += double{base_.fade(face.vertices[i])} * part;
  }
  return glm::length(ruling) > 0 ? position + height / glm::length(ruling) * faded : position;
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

glm::vec3 Surface::mapped_normal(const Face& face, glm::vec3 weights) const {
  const glm::dvec3 plain = normal(face, weights);
  const scene::Material& material = object_.material_at(face.slot);
  if (!material.normal_map) return plain;
  // As in material.glsl.
  const glm::vec4 decoded = sample_color(
      *material.normal_map, interpolate(face.material_uvs, weights) / glm::vec2(material.udims));
  const glm::dvec3 tilt = glm::dvec3(scene::to_srgb(glm::vec3(decoded))) / 127.5 - 1.0;
  const glm::dvec3 edge1 = base_.positions[face.vertices[1]] - base_.positions[face.vertices[0]];
  const glm::dvec3 edge2 = base_.positions[face.vertices[2]] - base_.positions[face.vertices[0]];
  const glm::dvec2 uv1 = face.material_uvs[1] - face.material_uvs[0];
  const glm::dvec2 uv2 = face.material_uvs[2] - face.material_uvs[0];
  const double area = uv1.x * uv2.y - uv1.y * uv2.x;
  const glm::dvec3 along_u = (edge1 * uv2.y - edge2 * uv1.y) * area;
  const glm::dvec3 along_v = (edge2 * uv1.x - edge1 * uv2.x) * area;
  const glm::dvec3 tangent = unit_or_zero(along_u - glm::dot(along_u, plain) * plain);
  const glm::dvec3 bitangent = glm::cross(plain, tangent);
  return unit_or_zero(tilt.x * tangent +
                      (glm::dot(bitangent, along_v) < 0 ? -tilt.y : tilt.y) * bitangent +
                      std::max(tilt.z, 0.05) * plain);
}

Look Surface::look(const Face& face, glm::vec3 weights) const {
  return look_at(object_, face.slot, interpolate(face.material_uvs, weights),
                 interpolate(face.uvs, weights));
}

Look look_at(const scene::Object& object, int slot, glm::vec2 material_uv, glm::vec2 map_uv) {
  namespace overlay = scene::overlay;
  const auto painted = [&](overlay::Channel channel) {
    const std::optional<scene::HeightMap>& map = object.overlays[channel];
    return map ? map->sample_uv(map_uv) : 0;
  };
  const scene::Material& material = object.material_at(slot);
  const auto mapped = [&](const std::shared_ptr<const scene::ColorImage>& map) {
    return map ? sample_color(*map, material_uv / glm::vec2(material.udims)) : glm::vec4(1);
  };
  const glm::vec4 color = mapped(material.color_map);
  const glm::vec3 paint(painted(overlay::red), painted(overlay::green), painted(overlay::blue));
  return {
      {material.color * glm::vec3(color) * (1 - painted(overlay::cover)) + paint,
       std::min(material.cutout ? color.a : 1, 1 - painted(overlay::cut))},
      material.roughness * mapped(material.roughness_map).r *
              (1 - painted(overlay::roughness_cover)) +
          painted(overlay::roughness),
      material.metallic * mapped(material.metallic_map).r * (1 - painted(overlay::metallic_cover)) +
          painted(overlay::metallic),
      material.emission * glm::vec3(mapped(material.emission_map))};
}

}  // namespace burin::geometry
