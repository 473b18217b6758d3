// The surface around a hit: its position, its true normal and its shading normal.
//
// C++ compiles this file too, after intersect.glsl, so it has no swizzles. The including file
// provides load_prism, load_shading and height_quad.

struct SurfacePoint {
  vec3 position;
  vec3 true_normal;     // Outward; it tells inside from outside.
  vec3 shading_normal;  // Outward.
  vec3 base_normal;     // The smooth normal of the base mesh.
  vec3 clearance;       // An outward offset that puts a ray's origin clear of the surface.
  vec2 uv;              // In the material's maps.
  vec2 texel;           // In the height map.
  float facet_lift;  // How far the smooth base mesh that the normals suggest is above the facet.
  float texel_lift;  // The same for the smooth heights and the bilinear ones.
  uint material;
};

struct HeightSlopes {
  float height;
  vec2 bilinear;  // Per texel.
  vec2 smoothed;
};

vec3 normalize_or(vec3 v, vec3 fallback) {
  float largest = max3(abs(v));
  return largest > 1e-30f ? normalize(v / largest) : fallback;
}

vec4 spline_weights(float t) {
  float s = 1.0f - t;
  return vec4(s * s * s, (3.0f * t - 6.0f) * t * t + 4.0f, (3.0f * s - 6.0f) * s * s + 4.0f, t * t * t) / 6.0f;
}

vec4 spline_slopes(float t) {
  float s = 1.0f - t;
  return 0.5f * vec4(-s * s, (3.0f * t - 4.0f) * t, (4.0f - 3.0f * s) * s, t * t);
}

/// The bilinear slope jumps at every texel, so shading takes that of a cubic B-spline.
HeightSlopes height_slopes(Prism prism, vec2 texel) {
  vec2 corner = floor(texel);
  vec2 f = texel - corner;
  vec4 a = height_quad(prism, corner + vec2(-1.0f, -1.0f));
  vec4 b = height_quad(prism, corner + vec2(1.0f, -1.0f));
  vec4 c = height_quad(prism, corner + vec2(-1.0f, 1.0f));
  vec4 d = height_quad(prism, corner + vec2(1.0f, 1.0f));
  mat4 rows = mat4(a.x, a.y, b.x, b.y, a.z, a.w, b.z, b.w, c.x, c.y, d.x, d.y, c.z, c.w, d.z, d.w) - a.w;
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
  vec3 b = vec3(1.0f - hit.where.x, hit.where.x, 0.0f);
  if (kind != PRISM_SEAM) b += hit.where.y * vec3(-1.0f, 0.0f, 1.0f);

  PrismShading shading = load_shading(hit.prism);
  mat3x4 normals = mat3x4(shading.normals[0], shading.normals[1], shading.normals[2]);
  SurfacePoint point;
  point.material = prism.tag >> PRISM_MATERIAL_SHIFT;
  point.uv = vec2(dot(b, vec3(shading.u)), dot(b, vec3(shading.v)));
  point.texel = texel_at(prism, b);

  // The position comes from the surface and not from the ray, whose error grows with its length.
  HeightSlopes slopes = HeightSlopes(0.0f, vec2(0.0f), vec2(0.0f));
  if (kind != PRISM_FLAT) slopes = height_slopes(prism, point.texel);
  vec3 base = prism.corners * b;
  float norm = ruling_length(prism, b);
  float w = kind == PRISM_SEAM ? hit.where.y : slopes.height / norm;
  point.position = base + w * (prism.rulings * b);

  // Tangents towards corners 1 and 2 at constant height, then the same with the map's slope.
  vec3 rise = prism.rulings * b / norm;
  vec3 growth = (2.0f * prism.gram_diagonal * b + prism.gram_cross * next3(b) + next3(next3(prism.gram_cross * b))) / (2.0f * norm);
  vec3 edge1 = prism.corners[1] - prism.corners[0];
  vec3 edge2 = kind == PRISM_SEAM ? vec3(0.0f) : prism.corners[2] - prism.corners[0];
  vec3 level1 = edge1 + w * (prism.rulings[1] - prism.rulings[0] - rise * (growth.y - growth.x));
  vec3 level2 = edge2 + w * (prism.rulings[2] - prism.rulings[0] - rise * (growth.z - growth.x));
  mat2 texel_edges = mat2(texel_at(prism, vec3(-1.0f, 1.0f, 0.0f)), texel_at(prism, vec3(-1.0f, 0.0f, 1.0f)));
  vec3 level_normal = cross(level1, level2);
  mat2x3 tilt = mat2x3(cross(rise, level2), cross(level1, rise));
  vec4 blended = normals * b;
  point.base_normal = normalize_or(vec3(blended), vec3(0.0f, 1.0f, 0.0f));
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
  if (dot(point.shading_normal, point.true_normal) < 0.05f) point.shading_normal = point.true_normal;

  // Along the ruling the offset is on the right side even in a crease; along the normal it is not.
  float size = sqrt(max(dot(edge1, edge1), dot(edge2, edge2)));
  float rounding = 2e-6f * (max3(abs(point.position)) + size);
  point.clearance = point.true_normal * rounding;
  if (kind == PRISM_SEAM) point.clearance += point.true_normal * (3.0f * PRISM_OVERLAP * size);
  if (kind == PRISM_DISPLACED) {
    vec3 away = normalize_or(rise, point.true_normal);
    float facing = dot(away, point.true_normal);
    point.clearance = away * ((rounding + 3.0f * PRISM_OVERLAP * size) / (facing < 0.0f ? min(facing, -0.1f) : max(facing, 0.1f)));
  }

  vec3 sag = vec3(dot(vec3(normals[0]), prism.corners[0] - base), dot(vec3(normals[1]), prism.corners[1] - base),
                  dot(vec3(normals[2]), prism.corners[2] - base));
  point.facet_lift = max(blended.w + dot(b, sag), 0.0f);
  float texel_size = size / max(max(length(texel_edges[0]), length(texel_edges[1])), 1.0f);
  point.texel_lift = kind == PRISM_DISPLACED ? 0.7f * texel_size * distance(smooth_normal, point.true_normal) : 0.0f;
  return point;
}
