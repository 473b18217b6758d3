// The surface around a hit: its position, its true normal and its shading normal. It follows
// scan.glsl, and the including file provides load_prism, load_shading and height_block.

struct SurfacePoint {
  vec3 position;
  vec3 true_normal;     // Outward; it tells inside from outside.
  vec3 shading_normal;  // Outward.
  vec3 base_normal;     // The smooth normal of the base mesh.
  vec3 clearance;       // An outward offset that puts a ray's origin clear of the surface.
  vec2 uv;              // In the material's maps.
  vec2 texel;           // In the height map.
  Float facet_lift;  // How far the smooth base mesh that the normals suggest is above the facet.
  Float texel_lift;  // The same for the smooth heights and the bilinear ones.
  Uint material;
  Uint prism;
};

struct HeightSlopes {
  Float height;
  vec2 bilinear;  // Per texel.
  vec2 smoothed;
};

vec4 spline_weights(Float t) {
  Float s = 1.0f - t;
  return (1.0f / 6.0f) * vec4(s * s * s, (3.0f * t - 6.0f) * t * t + 4.0f, (3.0f * s - 6.0f) * s * s + 4.0f, t * t * t);
}

vec4 spline_slopes(Float t) {
  Float s = 1.0f - t;
  return 0.5f * vec4(-s * s, (3.0f * t - 4.0f) * t, (4.0f - 3.0f * s) * s, t * t);
}

/// The bilinear slope jumps at every texel, so shading takes that of a cubic B-spline. A flat prism
/// has neither height nor slope.
HeightSlopes height_slopes(IN(Prism) prism, vec2 texel) {
  vec2 corner = floor(texel);
  vec2 f = texel - corner;
  mat4 block = height_block(prism, corner);
  Float base = block[1].y;
  mat4 rows = mat4(block[0] - base, block[1] - base, block[2] - base, block[3] - base);
  Float below = f.x * rows[1].z;
  Float above = mix(rows[2].y, rows[2].z, f.x);
  Bool is_flat = (prism.tag & PRISM_KIND_MASK) == PRISM_FLAT;
  return HeightSlopes(select(is_flat, Float(0.0f), base + mix(below, above, f.y)),
                      select(is_flat, vec2(0.0f), vec2(mix(rows[1].z, rows[2].z - rows[2].y, f.y), above - below)),
                      select(is_flat, vec2(0.0f), vec2(dot(spline_slopes(f.x) * rows, spline_weights(f.y)),
                                                       dot(spline_weights(f.x) * rows, spline_slopes(f.y)))));
}

SurfacePoint surface_at(IN(Hit) hit) {
  Prism prism = load_prism(hit.prism);
  Uint kind = prism.tag & PRISM_KIND_MASK;
  Bool is_seam = kind == PRISM_SEAM;
  Bool is_displaced = kind == PRISM_DISPLACED;
  Float third = select(is_seam, Float(0.0f), hit.where.y);
  vec3 b = vec3(1.0f - hit.where.x - third, hit.where.x, third);

  PrismShading shading = load_shading(hit.prism);
  SurfacePoint point;
  point.material = prism.tag >> PRISM_MATERIAL_SHIFT;
  point.prism = hit.prism;
  point.uv = vec2(dot(b, vec3(shading.u)), dot(b, vec3(shading.v)));
  point.texel = texel_at(prism, b);

  // The position comes from the surface and not from the ray, whose error grows with its length.
  HeightSlopes slopes = HeightSlopes(Float(0.0f), vec2(0.0f), vec2(0.0f));
  if (any_lane(kind != PRISM_FLAT)) slopes = height_slopes(prism, point.texel);
  vec3 base = prism.corners * b;
  Float norm = ruling_length(prism, b);
  Float w = select(is_seam, hit.where.y, slopes.height / norm);
  point.position = base + w * (prism.rulings * b);

  // Tangents towards corners 1 and 2 at constant height, then the same with the map's slope.
  vec3 rise = prism.rulings * b / norm;
  vec3 growth = (2.0f * prism.gram_diagonal * b + prism.gram_cross * next3(b) + next3(next3(prism.gram_cross * b))) / (2.0f * norm);
  vec3 edge1 = prism.corners[1] - prism.corners[0];
  vec3 edge2 = select(is_seam, vec3(0.0f), prism.corners[2] - prism.corners[0]);
  vec3 level1 = edge1 + w * (prism.rulings[1] - prism.rulings[0] - rise * (growth.y - growth.x));
  vec3 level2 = edge2 + w * (prism.rulings[2] - prism.rulings[0] - rise * (growth.z - growth.x));
  vec2 texels1 = vec2(prism.texel_x.y - prism.texel_x.x, prism.texel_y.y - prism.texel_y.x);
  vec2 texels2 = vec2(prism.texel_x.z - prism.texel_x.x, prism.texel_y.z - prism.texel_y.x);
  vec3 level_normal = cross(level1, level2);
  vec3 tilt1 = cross(rise, level2);
  vec3 tilt2 = cross(level1, rise);
  vec4 blended = shading.normals[0] * b.x + shading.normals[1] * b.y + shading.normals[2] * b.z;
  point.base_normal = normalize_or(vec3(blended), vec3(0.0f, 1.0f, 0.0f));
  point.true_normal = normalize_or(level_normal + tilt1 * dot(slopes.bilinear, texels1) + tilt2 * dot(slopes.bilinear, texels2), point.base_normal);
  vec3 smooth_normal = normalize_or(level_normal + tilt1 * dot(slopes.smoothed, texels1) + tilt2 * dot(slopes.smoothed, texels2), point.base_normal);

  // The paper's correction: take out the facet's normal and put in the interpolated one. On a
  // smooth mesh the facet is that of the surface at this height, which the offset has rounded.
  vec3 facet = select((prism.tag & PRISM_SMOOTH) != 0u, level_normal, cross(edge1, edge2));
  vec3 corrected = smooth_normal - normalize_or(facet, point.base_normal) + point.base_normal;
  point.shading_normal = normalize_or(corrected, point.true_normal);

  if (any_lane(is_seam)) {
    // The wall faces the lower side. The hit lies between the two heights.
    vec3 wall_normal = normalize_or(select(slopes.height >= w * norm, tilt2, -tilt2), point.base_normal);
    point.true_normal = select(is_seam, wall_normal, point.true_normal);
  }
  point.shading_normal = select(is_seam || dot(point.shading_normal, point.true_normal) < 0.05f, point.true_normal, point.shading_normal);

  // Along the ruling the offset is on the right side even in a crease; along the normal it is not.
  Float size = sqrt(max(dot(edge1, edge1), dot(edge2, edge2)));
  Float offset = 2e-6f * (max3(abs(point.position)) + size) + select(kind == PRISM_FLAT, Float(0.0f), 3.0f * PRISM_OVERLAP * size);
  vec3 away = normalize_or(rise, point.true_normal);
  Float facing = dot(away, point.true_normal);
  point.clearance = select(is_displaced, away * (offset / select(facing < 0.0f, min(facing, -0.1f), max(facing, 0.1f))),
                           point.true_normal * offset);

  vec3 sag = vec3(dot(vec3(shading.normals[0]), prism.corners[0] - base), dot(vec3(shading.normals[1]), prism.corners[1] - base),
                  dot(vec3(shading.normals[2]), prism.corners[2] - base));
  point.facet_lift = max(blended.w + dot(b, sag), 0.0f);
  Float texel_size = size * inversesqrt(max(max(dot(texels1, texels1), dot(texels2, texels2)), 1.0f));
  point.texel_lift = select(is_displaced, 0.7f * texel_size * length(smooth_normal - point.true_normal), Float(0.0f));
  return point;
}
