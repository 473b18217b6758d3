// The scene's tables and maps.
//
// Tables are texel buffers and not storage buffers: their size limit is far higher on some devices,
// and a CPU device reads them several times faster.

#include "shaders/shared/vectors.glsl"

layout(constant_id = SPECIALISE_CUTOUTS) const bool HAS_CUTOUTS = true;
layout(constant_id = SPECIALISE_GLASS) const bool HAS_GLASS = true;
layout(constant_id = SPECIALISE_MORE_MAPS) const bool HAS_MORE_MAPS = true;
layout(constant_id = SPECIALISE_LOCAL_LIGHTS) const bool HAS_LOCAL_LIGHTS = true;
layout(constant_id = SPECIALISE_OVERLAYS) const bool HAS_OVERLAYS = true;

layout(binding = BIND_SCENE, std140) uniform SceneBlock { SceneConstants scene; };
layout(binding = BIND_PRISMS) uniform usamplerBuffer prism_table;
layout(binding = BIND_PRISM_PLANES) uniform usamplerBuffer prism_planes_table;
layout(binding = BIND_PRISM_SHADING) uniform usamplerBuffer prism_shading_table;
layout(binding = BIND_MATERIALS) uniform usamplerBuffer material_table;
layout(binding = BIND_HEIGHTS) uniform sampler2DArray height_pool;
layout(binding = BIND_COLORS) uniform sampler2DArray color_pool;

Prism load_prism(uint index) {
  int first = int(index) * PRISM_TEXELS;
  vec4 a = uintBitsToFloat(texelFetch(prism_table, first));
  vec4 b = uintBitsToFloat(texelFetch(prism_table, first + 1));
  vec4 c = uintBitsToFloat(texelFetch(prism_table, first + 2));
  vec4 d = uintBitsToFloat(texelFetch(prism_table, first + 3));
  vec4 e = uintBitsToFloat(texelFetch(prism_table, first + 4));
  vec4 f = uintBitsToFloat(texelFetch(prism_table, first + 5));
  vec4 g = uintBitsToFloat(texelFetch(prism_table, first + 6));
  vec4 h = uintBitsToFloat(texelFetch(prism_table, first + 7));
  uvec4 i = texelFetch(prism_table, first + 8);
  return Prism(mat3(a, b, c.x), mat3(c.yzw, d, e.xy), e.z, e.w, f.xyz, vec3(f.w, g.xy),
               vec3(g.zw, h.x), h.yzw, uintBitsToFloat(i.x), i.y, MapAddress(i.z, i.w));
}

PrismPlanes load_planes(uint index) {
  int first = int(index) * PRISM_PLANES_TEXELS;
  return PrismPlanes(vec4[3](uintBitsToFloat(texelFetch(prism_planes_table, first)),
                             uintBitsToFloat(texelFetch(prism_planes_table, first + 1)),
                             uintBitsToFloat(texelFetch(prism_planes_table, first + 2))),
                     uintBitsToFloat(texelFetch(prism_planes_table, first + 3)));
}

PrismShading load_shading(uint index) {
  int first = int(index) * PRISM_SHADING_TEXELS;
  return PrismShading(vec4[3](uintBitsToFloat(texelFetch(prism_shading_table, first)),
                              uintBitsToFloat(texelFetch(prism_shading_table, first + 1)),
                              uintBitsToFloat(texelFetch(prism_shading_table, first + 2))),
                      uintBitsToFloat(texelFetch(prism_shading_table, first + 3)),
                      uintBitsToFloat(texelFetch(prism_shading_table, first + 4)));
}

Material load_material(uint index) {
  int first = int(index) * MATERIAL_TEXELS;
  vec4 a = uintBitsToFloat(texelFetch(material_table, first));
  uvec4 b = texelFetch(material_table, first + 1);
  uvec4 c = texelFetch(material_table, first + 2);
  uvec4 d = texelFetch(material_table, first + 3);
  uvec4 e = texelFetch(material_table, first + 4);
  uvec4 f = texelFetch(material_table, first + 5);
  vec4 g = uintBitsToFloat(texelFetch(material_table, first + 6));
  Material material;
  material.color = a.xyz;
  material.alpha_cutoff = a.w;
  material.color_map = MapAddress(b.x, b.y);
  material.paint_map = MapAddress(b.z, b.w);
  material.cut_mask_map = MapAddress(c.x, c.y);
  material.uv_scale = uintBitsToFloat(c.zw);
  material.roughness_map = MapAddress(d.x, d.y);
  material.metallic_map = MapAddress(d.z, d.w);
  material.normal_map = MapAddress(e.x, e.y);
  material.emission_map = MapAddress(e.z, e.w);
  material.finish_map = MapAddress(f.x, f.y);
  material.emission = vec3(uintBitsToFloat(f.zw), g.x);
  material.absorption = g.yzw;
  // Each index is a constant, so the compiler fetches a texel once for all of its words.
  int word = MATERIAL_FIXED_WORDS;
#define BURIN_MATERIAL_NUMBER(key, usual, low, high, label, slider_max, needs) \
  material.key = uintBitsToFloat(texelFetch(material_table, first + word / 4)[word % 4]); ++word;
#include "base/material_numbers.inc"
#undef BURIN_MATERIAL_NUMBER
  return material;
}

vec2 map_size(MapAddress map) { return vec2(int(map.size & 0xFFFFu), int(map.size >> 16)); }

/// The place in its pool, in texels and layers, of the texel at whole coordinates `corner`.
vec3 pool_position(MapAddress map, vec2 corner) {
  vec2 size = map_size(map);
  ivec2 texel = ivec2(corner - size * floor((corner + 0.5) * (1.0 / size)));
  int columns = (int(map.size & 0xFFFFu) + TILE_SIDE - 1) >> TILE_SHIFT;
  int tile = int(map.first_tile) + (texel.y >> TILE_SHIFT) * columns + (texel.x >> TILE_SHIFT);
  ivec2 cell = ivec2(tile, tile >> LAYER_SHIFT) & (LAYER_CELLS - 1);
  return vec3(cell * CELL_SIDE + (texel & (TILE_SIDE - 1)), tile >> (2 * LAYER_SHIFT));
}

/// The heights at `corner` and one texel on: (0, 0), (1, 0), (0, 1), (1, 1).
vec4 height_quad(Prism prism, vec2 corner) {
  vec3 at = pool_position(prism.map, corner);
  return textureGather(height_pool, vec3((at.xy + 1.0) * (1.0 / LAYER_SIDE), at.z)).wzxy;
}

/// The heights from one texel before `corner` to two after it, a row in each column.
mat4 height_block(Prism prism, vec2 corner) {
  vec4 a = height_quad(prism, corner + vec2(-1.0, -1.0));
  vec4 b = height_quad(prism, corner + vec2(1.0, -1.0));
  vec4 c = height_quad(prism, corner + vec2(-1.0, 1.0));
  vec4 d = height_quad(prism, corner + vec2(1.0, 1.0));
  return mat4(a.xy, b.xy, a.zw, b.zw, c.xy, d.xy, c.zw, d.zw);
}

/// Filtered here, as devices filter with about 8 fractional bits and would terrace the surface.
float height_at(Prism prism, vec2 texel) {
  vec2 corner = floor(texel);
  vec2 weight = texel - corner;
  vec4 quad = height_quad(prism, corner);
  vec2 rows = quad.xz + weight.x * (quad.yw - quad.xz);
  return rows.x + weight.y * (rows.y - rows.x);
}

vec4 filtered_color(MapAddress map, vec2 texel) {
  vec2 corner = floor(texel);
  vec3 at = pool_position(map, corner);
  return textureLod(color_pool, vec3((at.xy + (texel - corner) + 0.5) * (1.0 / LAYER_SIDE), at.z), 0.0);
}

/// White where there is no map.
vec4 color_at(MapAddress map, vec2 uv) {
  return map.size == 0u ? vec4(1.0) : filtered_color(map, uv * map_size(map) - 0.5);
}

/// Zero where there is no map.
vec4 overlay_at(MapAddress map, vec2 texel) {
  return !HAS_OVERLAYS || map.size == 0u ? vec4(0.0) : filtered_color(map, texel);
}
