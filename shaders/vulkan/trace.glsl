// Rays against the whole scene, by either traversal.

#include "shaders/shared/scan.glsl"
#include "shaders/shared/cutout.glsl"
#include "shaders/intersect.glsl"

bool may_enter(Ray ray, uint index, float reach) {
  vec2 within = clip_to_planes(ray.origin, ray.direction, reach, load_planes(index));
  return within.x <= within.y;
}

#ifdef HARDWARE_TRAVERSAL
#include "traverse_hardware.glsl"
#else
#include "traverse_compute.glsl"
#endif

Crossing find_crossing(Ray ray, float reach, bool any_hit) {
  // A NaN ray may pass every box test, and a ray query on it is undefined. The test is on the bits,
  // because a compiler may assume that floats are finite.
  uvec3 worst = max(floatBitsToUint(abs(ray.origin)), floatBitsToUint(abs(ray.direction)));
  Crossing none = Crossing(vec4(0.0), reach, NO_PRISM);
  if (max(worst.x, max(worst.y, worst.z)) >= 0x7F800000u || !(reach > 0.0)) return none;
  return traverse(ray, none, any_hit);
}

/// The nearest hit; with `any_hit`, some hit.
Hit find_hit(Ray ray, bool any_hit) {
  Crossing crossing = find_crossing(ray, FAR_AWAY, any_hit);
  if (crossing.prism == NO_PRISM || any_hit) return Hit(vec2(0.0), crossing.t, crossing.prism);
  // The frame is made anew, so that it need not stay in registers throughout the traversal.
  ray = make_ray(ray.origin, ray.direction, ray.step_texels, ray.jitter);
  return refine_crossing(ray, load_prism(crossing.prism), crossing);
}
