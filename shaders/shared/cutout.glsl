// Holes, by a colour map's alpha or by paint. It follows scan.glsl, and the including file provides
// load_material, load_shading, color_at and overlay_at.

Bool is_solid(IN(Prism) prism, Uint index, vec3 b) {
  Bool has_holes = (prism.tag & PRISM_CUTOUT) != 0u;
  if (!any_lane(has_holes)) return !has_holes;
  Material material = load_material(prism.tag >> PRISM_MATERIAL_SHIFT);
  PrismShading shading = load_shading(index);
  vec2 uv = vec2(dot(b, vec3(shading.u)), dot(b, vec3(shading.v))) * material.uv_scale;
  return !has_holes || (color_at(material.color_map, uv).w >= material.alpha_cutoff &&
                        overlay_at(material.cut_mask_map, texel_at(prism, b)).w <= 0.5f);
}
