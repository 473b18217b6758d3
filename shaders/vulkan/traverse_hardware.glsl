// The `hardware` traversal: the device walks its own hierarchy. Plain triangles are its own kind of
// geometry, and other prisms are boxes.

layout(binding = BIND_ACCELERATION) uniform accelerationStructureEXT prism_boxes;
layout(binding = BIND_PRIMITIVE_PRISMS) uniform usamplerBuffer primitive_prisms;

/// An instance's custom index is where its primitives begin in the table.
uint prism_of(int instance, int primitive) {
  int place = instance + primitive;
  return texelFetch(primitive_prisms, place >> 2)[place & 3];
}

#define FOUND_PRISM(query, is_committed)                                    \
  prism_of(rayQueryGetIntersectionInstanceCustomIndexEXT(query, is_committed), \
           rayQueryGetIntersectionPrimitiveIndexEXT(query, is_committed))

// The query holds the ray anyway, and registers are too few to hold it twice.
#define QUERY_RAY(query) \
  make_ray(rayQueryGetWorldRayOriginEXT(query), rayQueryGetWorldRayDirectionEXT(query), ray.step_texels, ray.jitter)

Crossing traverse(Ray ray, Crossing nearest, bool any_hit) {
  // The device commits opaque triangles by itself, and hands over those that may have holes.
  uint flags = (HAS_CUTOUTS ? gl_RayFlagsNoOpaqueEXT : gl_RayFlagsOpaqueEXT) |
               (any_hit ? gl_RayFlagsTerminateOnFirstHitEXT : 0u);
  rayQueryEXT query;
  rayQueryInitializeEXT(query, prism_boxes, flags, 0xFFu, ray.origin, 0.0, ray.direction, nearest.t);
  while (true) {
    // Find a prism worth marching. Lanes wait for each other here, and then march together.
    uint found = NO_PRISM;
    while (rayQueryProceedEXT(query)) {
      uint index = FOUND_PRISM(query, false);
      if (HAS_CUTOUTS && rayQueryGetIntersectionTypeEXT(query, false) == gl_RayQueryCandidateIntersectionTriangleEXT) {
        vec2 b = rayQueryGetIntersectionBarycentricsEXT(query, false);
        if (is_solid(load_prism(index), index, vec3(1.0 - b.x - b.y, b))) rayQueryConfirmIntersectionEXT(query);
        continue;
      }
      if (rayQueryGetIntersectionTypeEXT(query, true) == gl_RayQueryCommittedIntersectionTriangleEXT) {
        nearest.t = rayQueryGetIntersectionTEXT(query, true);
      }
      if (may_enter(QUERY_RAY(query), index, nearest.t)) {
        found = index;
        break;
      }
    }
    if (found == NO_PRISM) break;

    float before = nearest.t;
    nearest = intersect_prism(QUERY_RAY(query), load_prism(found), found, nearest);
    if (nearest.t < before) rayQueryGenerateIntersectionEXT(query, nearest.t);
  }
  if (rayQueryGetIntersectionTypeEXT(query, true) != gl_RayQueryCommittedIntersectionTriangleEXT) return nearest;
  return Crossing(vec4(rayQueryGetIntersectionBarycentricsEXT(query, true), 0.0, 0.0),
                  rayQueryGetIntersectionTEXT(query, true), FOUND_PRISM(query, true));
}
