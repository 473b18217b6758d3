// The material at a point of the surface. It follows surface.glsl.

bool is_clay() { return (wave.flags & TRACE_CLAY) != 0u; }

Material textured_material(IN(SurfacePoint) point) {
  Material material = load_material(point.material);
  vec2 uv = point.uv * material.uv_scale;
  vec4 paint = overlay_at(material.paint_map, point.texel);
  vec3 color = material.color * vec3(color_at(material.color_map, uv));
  material.color = min(color * (1.0f - paint.w) + vec3(paint), 1.0f);
  if (HAS_SCALAR_MAPS) {
    material.roughness *= color_at(material.roughness_map, uv).x;
    material.metallic *= color_at(material.metallic_map, uv).x;
  }
  if (is_clay()) {
#define BURIN_MATERIAL_NUMBER(key, usual, low, high, label, slider_max, needs) material.key = float(usual);
#include "base/material_numbers.inc"
#undef BURIN_MATERIAL_NUMBER
    material.color = vec3(0.42f, 0.36f, 0.31f);
    material.emission = vec3(0.0f);
    material.specular = 0.4f;
  }
  return material;
}

/// What a data pass other than depth shows.
vec3 pass_value(IN(SurfacePoint) point, uint pass) {
  if (pass == PASS_ALBEDO) return textured_material(point).color;
  return pass == PASS_NORMAL ? point.shading_normal : vec3(point.uv, 0.0f);
}
