// The `hardware` traversal: the device walks its own hierarchy of prism boxes.

layout(binding = BIND_ACCELERATION) uniform accelerationStructureEXT prism_boxes;

Crossing traverse(Ray ray, Crossing nearest, bool any_hit) {
  rayQueryEXT query;
  rayQueryInitializeEXT(query, prism_boxes, gl_RayFlagsOpaqueEXT, 0xFFu, ray.origin, 0.0,
                        ray.direction, nearest.t);
  while (rayQueryProceedEXT(query)) {
    uint index = uint(rayQueryGetIntersectionPrimitiveIndexEXT(query, false));
    if (!may_enter(ray, index, nearest.t)) continue;
    float before = nearest.t;
    nearest = intersect_prism(ray, load_prism(index), index, nearest);
    if (nearest.t < before) {
      rayQueryGenerateIntersectionEXT(query, nearest.t);
      if (any_hit) rayQueryTerminateEXT(query);
    }
  }
  return nearest;
}
