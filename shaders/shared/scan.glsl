// A prism as a ray sees it: the steps of intersection that have no loop. intersect.glsl explains
// the method. The including file provides:
//   Float height_at(Prism prism, vec2 texel);  the displacement in object units

struct Ray {
  vec3 origin;
  vec3 direction;  // Unit length.
  vec3 side_x;     // With the direction, an orthonormal frame.
  vec3 side_y;
  Float step_texels;
  Float jitter;  // The first step in each prism, as a share of a whole one: above 0, up to 1.
};

/// A prism in the ray's frame. Each vec3 has one value for each corner.
struct Scan {
  vec3 x;
  vec3 y;
  vec3 z;
  vec3 dx;  // Per unit of w.
  vec3 dy;
  vec3 dz;
  vec3 c0;  // The edge function opposite each corner is c0 + c1 w + c2 w^2.
  vec3 c1;
  vec3 c2;
};

/// The levels at which the ray passes each wall's surface; any may be infinite or NaN.
struct WallLevels {
  vec3 first;
  vec3 second;
};

/// Where a ray passes the edge of a seam at some level.
struct SeamPoint {
  vec3 b;
  Float t;
  Bool is_on_wall;
};

Ray make_ray(vec3 origin, vec3 direction, Float step_texels, Float jitter) {
  mat3 frame = frame_around(direction);
  return Ray(origin, direction, frame[0], frame[1], step_texels, jitter);
}

/// Narrows the distances from `within.x` to `within.y` to those at which the ray is inside a plane.
vec2 clip_to_plane(vec2 within, vec3 origin, vec3 direction, vec4 plane, bool is_slab) {
  Float rate = dot(vec3(plane), direction);
  Float per_rate = 1.0f / (rate + copy_sign(1e-20f, rate));
  Float t = -(dot(vec3(plane), origin) + plane.w) * per_rate;
  Float other = is_slab ? t + per_rate : copy_sign(FAR_AWAY, per_rate);
  return vec2(max(within.x, min(t, other)), min(within.y, max(t, other)));
}

/// A quick test that never rejects a hit: where a ray enters a prism's planes, and where it leaves
/// them or its reach ends. It misses if the first is the greater.
vec2 clip_to_planes(vec3 origin, vec3 direction, Float reach, IN(PrismPlanes) planes) {
  vec2 within = clip_to_plane(vec2(0.0f, reach), origin, direction, planes.walls[0], false);
  within = clip_to_plane(within, origin, direction, planes.walls[1], false);
  within = clip_to_plane(within, origin, direction, planes.walls[2], false);
  return clip_to_plane(within, origin, direction, planes.slab, true);
}

Scan scan_prism(IN(Ray) ray, IN(Prism) prism) {
  mat3 corners = mat3(prism.corners[0] - ray.origin, prism.corners[1] - ray.origin, prism.corners[2] - ray.origin);
  Scan s;
  s.x = ray.side_x * corners;
  s.y = ray.side_y * corners;
  s.z = ray.direction * corners;
  s.dx = ray.side_x * prism.rulings;
  s.dy = ray.side_y * prism.rulings;
  s.dz = ray.direction * prism.rulings;

  // A ray that lies in a scanning triangle stays on one level, so w cannot tell its points apart.
  // Such a ray is tilted by a ten-thousandth of a radian, about this prism.
  Float middle = 0.5f * (prism.low + prism.high);
  vec3 z = s.z + middle * s.dz;
  vec3 a = vec3(s.x.y - s.x.x + middle * (s.dx.y - s.dx.x), s.y.y - s.y.x + middle * (s.dy.y - s.dy.x), z.y - z.x);
  vec3 b = vec3(s.x.z - s.x.x + middle * (s.dx.z - s.dx.x), s.y.z - s.y.x + middle * (s.dy.z - s.dy.x), z.z - z.x);
  vec3 normal = cross(a, b);
  Float across = normal.x * normal.x + normal.y * normal.y;
  Bool is_level = normal.z * normal.z < 9e-10f * across && (prism.tag & PRISM_KIND_MASK) == PRISM_DISPLACED;
  if (any_lane(is_level)) {
    vec3 tilt = (z - z.x) * (1e-4f * inversesqrt(across));
    s.x = select(is_level, s.x + tilt * normal.x, s.x);
    s.y = select(is_level, s.y + tilt * normal.y, s.y);
  }

  s.c0 = cross(s.x, s.y);
  s.c1 = cross(s.x, s.dy) + cross(s.dx, s.y);
  s.c2 = cross(s.dx, s.dy);
  return s;
}

vec3 edges_at(IN(Scan) s, Float w) { return s.c0 + w * (s.c1 + w * s.c2); }

/// Where the ray pierces the scanning triangle at level w.
vec3 weights_at(IN(Scan) s, Float w) {
  vec3 edges = edges_at(s, w);
  return edges * (1.0f / sum3(edges));
}

Float distance_at(IN(Scan) s, Float w, vec3 b) { return dot(b, s.z + w * s.dz); }
vec2 texel_at(IN(Prism) prism, vec3 b) { return vec2(dot(b, prism.texel_x), dot(b, prism.texel_y)); }

Float ruling_length(IN(Prism) prism, vec3 b) {
  return sqrt(max(dot(b, prism.gram_diagonal * b + prism.gram_cross * next3(b)), 1e-12f));
}

/// Where the line between two samples has no gap. A bracket is two levels and the gaps there.
Float interpolate_level(vec4 bracket) {
  return bracket.x + (bracket.y - bracket.x) * (bracket.z / (bracket.z - bracket.w));
}

/// The form of the quadratic formula that does not cancel. Where there is no real root it gives
/// levels that are no crossings, which merely cut a span in two.
Float quadratic_term(Float c0, Float c1, Float c2) {
  Float root = sqrt(max(c1 * c1 - 4.0f * c0 * c2, 0.0f));
  return -0.5f * (c1 + select(c1 < 0.0f, -root, root));
}

WallLevels wall_levels(IN(Scan) s, float overlap) {
  vec3 c0 = s.c0 + overlap * sum3(s.c0);
  vec3 c1 = s.c1 + overlap * sum3(s.c1);
  vec3 c2 = s.c2 + overlap * sum3(s.c2);
  vec3 q = vec3(quadratic_term(c0.x, c1.x, c2.x), quadratic_term(c0.y, c1.y, c2.y), quadratic_term(c0.z, c1.z, c2.z));
  return WallLevels(c0 / q, q / c2);
}

/// Whether edge functions, or weights, are those of a point inside the triangle.
Bool is_inside(vec3 edges, float overlap) {
  Float area = sum3(edges);
  return min3(select(area < 0.0f, -edges, edges)) > -overlap * abs(area);
}

/// The point of a seam's edge at level w that is nearest to the ray, and on it for a true root.
SeamPoint seam_point(IN(Scan) s, Float w) {
  vec2 start = vec2(s.x.x + w * s.dx.x, s.y.x + w * s.dy.x);
  vec2 edge = vec2(s.x.y + w * s.dx.y, s.y.y + w * s.dy.y) - start;
  Float along = -dot(start, edge) / dot(edge, edge);
  vec2 miss = start + along * edge;
  vec3 b = vec3(1.0f - along, along, 0.0f);
  return SeamPoint(b, distance_at(s, w, b),
                   abs(along - 0.5f) <= 0.5f + PRISM_OVERLAP && dot(miss, miss) <= 1e-6f * dot(edge, edge));
}

/// Whether a point of a seam lies between the heights on its two sides.
Bool is_in_step(IN(Prism) prism, vec3 b, Float w) {
  Float height = w * ruling_length(prism, b);
  vec2 far_texel = vec2(dot(b, prism.corners[2]), dot(b, prism.rulings[2]));
  return (height < height_at(prism, texel_at(prism, b))) != (height < height_at(prism, far_texel));
}
