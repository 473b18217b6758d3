// The material at a point of the surface. It follows surface.glsl.

bool is_clay() { return (wave.flags & TRACE_CLAY) != 0u; }

Material textured_material(IN(SurfacePoint) point) {
  Material material = load_material(point.material);
  vec2 uv = point.uv * material.uv_scale;
  vec4 paint = overlay_at(material.paint_map, point.texel);
  vec3 color = material.color * vec3(color_at(material.color_map, uv));
  material.color = min(color * (1.0f - paint.w) + vec3(paint), 1.0f);
  if (HAS_MORE_MAPS) {
    material.roughness *= color_at(material.roughness_map, uv).x;
    material.metallic *= color_at(material.metallic_map, uv).x;
    material.emission *= vec3(color_at(material.emission_map, uv));
  }
  vec4 finish = overlay_at(material.finish_map, point.texel);
  material.roughness = min(material.roughness * (1.0f - finish.y) + finish.x, 1.0f);
  material.metallic = min(material.metallic * (1.0f - finish.w) + finish.z, 1.0f);
  if (is_clay()) {
#define BURIN_MATERIAL_NUMBER(key, usual, low, high, label, slider_max, needs) material.key = float(usual);
#include "base/material_numbers.inc"
#undef BURIN_MATERIAL_NUMBER
    material.color = vec3(0.42f, 0.36f, 0.31f);
    material.emission = vec3(0.0f);
    material.specular = 0.4f;
  }
  if (HAS_OVERLAYS && (wave.flags & TRACE_LAYER_MASKS) != 0u) {
    Float grey = overlay_at(material.cut_mask_map, point.texel).y;
    Bool is_shown = grey > 0.0f;
    material.color = select(is_shown, vec3(grey), material.color);
    material.roughness = select(is_shown, Float(1.0f), material.roughness);
    material.metallic = select(is_shown, Float(0.0f), material.metallic);
    material.transmission = select(is_shown, Float(0.0f), material.transmission);
  }
  return material;
}

/// The shading normal, tilted by the material's normal map.
vec3 mapped_normal(IN(SurfacePoint) point, IN(Material) material) {
  vec3 normal = point.shading_normal;
  if (!HAS_MORE_MAPS || !any_lane(material.normal_map.size != 0u)) return normal;
  // Colour maps are decoded from sRGB as they are read, which this map is not.
  vec4 decoded = color_at(material.normal_map, point.uv * material.uv_scale);
  vec3 tilt = 2.0f * vec3(to_srgb(decoded.x), to_srgb(decoded.y), to_srgb(decoded.z)) - 1.0f;

  Prism prism = load_prism(point.prism);
  PrismShading shading = load_shading(point.prism);
  vec3 edge1 = prism.corners[1] - prism.corners[0];
  vec3 edge2 = prism.corners[2] - prism.corners[0];
  vec2 uv1 = vec2(shading.u.y - shading.u.x, shading.v.y - shading.v.x);
  vec2 uv2 = vec2(shading.u.z - shading.u.x, shading.v.z - shading.v.x);
  Float area = uv1.x * uv2.y - uv1.y * uv2.x;
  vec3 along_u = (edge1 * uv2.y - edge2 * uv1.y) * area;
  vec3 along_v = (edge2 * uv1.x - edge1 * uv2.x) * area;
  vec3 tangent = normalize_or(along_u - dot(along_u, normal) * normal, vec3(0.0f));
  vec3 bitangent = cross(normal, tangent);
  bitangent = select(dot(bitangent, along_v) < 0.0f, -bitangent, bitangent);
  vec3 tilted = normalize_or(tilt.x * tangent + tilt.y * bitangent + max(tilt.z, 0.05f) * normal, normal);
  return select(material.normal_map.size != 0u && (prism.tag & PRISM_KIND_MASK) != PRISM_SEAM &&
                    dot(tilted, point.true_normal) > 0.05f, tilted, normal);
}

/// What a data pass other than depth shows.
vec3 pass_value(IN(SurfacePoint) point, uint pass) {
  if (pass == PASS_ALBEDO) return textured_material(point).color;
  return pass == PASS_NORMAL ? mapped_normal(point, load_material(point.material)) : vec3(point.uv, 0.0f);
}
