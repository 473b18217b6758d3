// The surface around a hit: its position, its true normal and its shading normal.

layout(binding = BIND_PRISM_SHADING) uniform usamplerBuffer prism_shading_table;

struct SurfacePoint {
  vec3 position;
  vec3 true_normal;     // Outward; it tells inside from outside.
  vec3 shading_normal;  // Outward.
  vec3 base_normal;     // The smooth normal of the base mesh.
  vec3 clearance;       // An outward offset that puts a ray's origin clear of the surface.
  vec2 uv;
  float facet_lift;  // How far the smooth base mesh that the normals suggest is above the facet.
  float texel_lift;  // The same for the smooth heights and the bilinear ones.
  uint object;
};

struct HeightSlopes {
  float height;
  vec2 bilinear;  // Per texel.
  vec2 smoothed;
};

vec3 normalize_or(vec3 v, vec3 fallback) {
  float largest = max3(abs(v));
  return largest > 1e-30 ? normalize(v / largest) : fallback;
}

vec4 spline_weights(float t) {
  float s = 1.0 - t;
  return vec4(s * s * s, (3.0 * t - 6.0) * t * t + 4.0, (3.0 * s - 6.0) * s * s + 4.0, t * t * t) / 6.0;
}

vec4 spline_slopes(float t) {
  float s = 1.0 - t;
  return 0.5 * vec4(-s * s, (3.0 * t - 4.0) * t, (4.0 - 3.0 * s) * s, t * t);
}

/// The bilinear slope jumps at every texel, so shading takes that of a cubic B-spline.
HeightSlopes height_slopes(MapAddress map, vec2 texel) {
  vec2 corner = floor(texel);
  vec2 f = texel - corner;
  vec4 a = height_quad(map, corner + vec2(-1.0, -1.0));
  vec4 b = height_quad(map, corner + vec2(1.0, -1.0));
  vec4 c = height_quad(map, corner + vec2(-1.0, 1.0));
  vec4 d = height_quad(map, corner + vec2(1.0, 1.0));
  mat4 rows = mat4(a.xy, b.xy, a.zw, b.zw, c.xy, d.xy, c.zw, d.zw) - a.w;
  float below = f.x * rows[1].z;
  float above = mix(rows[2].y, rows[2].z, f.x);
  return HeightSlopes(a.w + mix(below, above, f.y),
                      vec2(mix(rows[1].z, rows[2].z - rows[2].y, f.y), above - below),
                      vec2(dot(spline_slopes(f.x) * rows, spline_weights(f.y)),
                           dot(spline_weights(f.x) * rows, spline_slopes(f.y))));
}

SurfacePoint surface_at(Hit hit) {
  Prism prism = load_prism(hit.prism);
  uint kind = prism.tag & PRISM_KIND_MASK;
  vec3 b = vec3(1.0 - hit.where.x, hit.where.x, 0.0);
  if (kind != PRISM_SEAM) b += hit.where.y * vec3(-1.0, 0.0, 1.0);

  int first = int(hit.prism) * PRISM_SHADING_TEXELS;
  mat3x4 normals = mat3x4(uintBitsToFloat(texelFetch(prism_shading_table, first)),
                          uintBitsToFloat(texelFetch(prism_shading_table, first + 1)),
                          uintBitsToFloat(texelFetch(prism_shading_table, first + 2)));
  SurfacePoint point;
  point.object = prism.tag >> PRISM_OBJECT_SHIFT;
  point.uv = vec2(dot(b, uintBitsToFloat(texelFetch(prism_shading_table, first + 3).xyz)),
                  dot(b, uintBitsToFloat(texelFetch(prism_shading_table, first + 4).xyz)));

  // The position comes from the surface and not from the ray, whose error grows with its length.
  HeightSlopes slopes = HeightSlopes(0.0, vec2(0.0), vec2(0.0));
  if (kind != PRISM_FLAT) slopes = height_slopes(prism.map, texel_at(prism, b));
  vec3 base = prism.corners * b;
  float norm = ruling_length(prism, b);
  float w = kind == PRISM_SEAM ? hit.where.y : slopes.height / norm;
  point.position = base + w * (prism.rulings * b);

  // Tangents towards corners 1 and 2 at constant height, then the same with the map's slope.
  vec3 rise = prism.rulings * b / norm;
  vec3 growth = (2.0 * prism.gram_diagonal * b + prism.gram_cross * b.yzx + (prism.gram_cross * b).zxy) / (2.0 * norm);
  vec3 edge1 = prism.corners[1] - prism.corners[0];
  vec3 edge2 = kind == PRISM_SEAM ? vec3(0.0) : prism.corners[2] - prism.corners[0];
  vec3 level1 = edge1 + w * (prism.rulings[1] - prism.rulings[0] - rise * (growth.y - growth.x));
  vec3 level2 = edge2 + w * (prism.rulings[2] - prism.rulings[0] - rise * (growth.z - growth.x));
  mat2 texel_edges = mat2(texel_at(prism, vec3(-1.0, 1.0, 0.0)), texel_at(prism, vec3(-1.0, 0.0, 1.0)));
  vec3 level_normal = cross(level1, level2);
  mat2x3 tilt = mat2x3(cross(rise, level2), cross(level1, rise));
  vec4 blended = normals * b;
  point.base_normal = normalize_or(blended.xyz, vec3(0.0, 1.0, 0.0));
  point.true_normal = normalize_or(level_normal + tilt * (slopes.bilinear * texel_edges), point.base_normal);
  vec3 smooth_normal = normalize_or(level_normal + tilt * (slopes.smoothed * texel_edges), point.base_normal);

  // The paper's correction: take out the facet's normal and put in the interpolated one. On a
  // smooth mesh the facet is that of the surface at this height, which the offset has rounded.
  vec3 facet = (prism.tag & PRISM_SMOOTH) != 0u ? level_normal : cross(edge1, edge2);
  vec3 corrected = smooth_normal - normalize_or(facet, point.base_normal) + point.base_normal;
  point.shading_normal = normalize_or(corrected, point.true_normal);

  if (kind == PRISM_SEAM) {
    // The wall faces the lower side. The hit lies between the two heights.
    point.true_normal = normalize_or(slopes.height >= w * norm ? tilt[1] : -tilt[1], point.base_normal);
    point.shading_normal = point.true_normal;
  }
  if (dot(point.shading_normal, point.true_normal) < 0.05) point.shading_normal = point.true_normal;

  // Along the ruling the offset is on the right side even in a crease; along the normal it is not.
  float size = sqrt(max(dot(edge1, edge1), dot(edge2, edge2)));
  float rounding = 2e-6 * (max3(abs(point.position)) + size);
  point.clearance = point.true_normal * rounding;
  if (kind == PRISM_SEAM) point.clearance += point.true_normal * (3.0 * PRISM_OVERLAP * size);
  if (kind == PRISM_DISPLACED) {
    vec3 away = normalize_or(rise, point.true_normal);
    float facing = dot(away, point.true_normal);
    point.clearance = away * ((rounding + 3.0 * PRISM_OVERLAP * size) / (facing < 0.0 ? min(facing, -0.1) : max(facing, 0.1)));
  }

  vec3 sag = vec3(dot(normals[0].xyz, prism.corners[0] - base), dot(normals[1].xyz, prism.corners[1] - base),
                  dot(normals[2].xyz, prism.corners[2] - base));
  point.facet_lift = max(blended.w + dot(b, sag), 0.0);
  float texel_size = size / max(max(length(texel_edges[0]), length(texel_edges[1])), 1.0);
  point.texel_lift = kind == PRISM_DISPLACED ? 0.7 * texel_size * distance(smooth_normal, point.true_normal) : 0.0;
  return point;
}
