// Caustics. Glass stops a shadow ray, so only a bounce that goes through it finds the light that it
// focuses. Where the shadow ray heads for a glass object, a share of the diffuse bounces is therefore
// aimed at that object's bounding sphere. It follows lights.glsl.

CONSTANT float AIMED_SHARE = 0.8f;
/// The share fades out between these many radii from the middle of the object's shadow. A step would
/// show, as the clamp dims a caustic less where it has more samples.
CONSTANT float FADE_START = 0.3f;
CONSTANT float FADE_END = 1.5f;
/// A light whose samples have a lower density is so broad that its caustic is faint.
CONSTANT float COMPACT_PDF = 2.0f;

struct Cone {
  vec3 axis;
  Float drop;  // 1 - cos of the angle from the axis to the side; 0 for no cone.
  Float share;  // Of the diffuse bounces.
};

/// The directions in which `position` sees the glass object that lies most squarely before the light.
Cone glass_before(vec3 position, IN(LightSample) light) {
  Cone cone = Cone(light.direction, Float(0.0f), Float(0.0f));
  // No scattered ray finds a point light.
  Bool can_be_found = light.pdf > COMPACT_PDF && light.pdf < DELTA_PDF;
  for (int i = 0; i < MAX_GLASS_BOUNDS && scene.glass_bounds[i].w > 0.0f; ++i) {
    vec3 offset = vec3(scene.glass_bounds[i]) - position;
    float radius_squared = scene.glass_bounds[i].w * scene.glass_bounds[i].w;
    Float distance_squared = dot(offset, offset);
    Float along = dot(offset, light.direction);
    Float aside = sqrt(max(distance_squared - along * along, 0.0f) / radius_squared);
    Float share = AIMED_SHARE * (1.0f - smoothstep(FADE_START, FADE_END, aside));
    Bool is_before = can_be_found && share > cone.share && distance_squared > radius_squared && along > 0.0f && along < light.reach;
    cone.share = select(is_before, share, cone.share);
    Float sine_squared = min(radius_squared / distance_squared, 1.0f);
    cone.axis = select(is_before, offset * inversesqrt(distance_squared), cone.axis);
    // A narrower cone would be lost in the rounding of a cosine.
    cone.drop = select(is_before, max(1.0f - sqrt(1.0f - sine_squared), 1e-3f), cone.drop);
  }
  return cone;
}

Float cone_density(IN(Cone) cone, vec3 direction) {
  return select(cone.drop > 0.0f && 1.0f - dot(cone.axis, direction) < cone.drop, 1.0f / (2.0f * PI * cone.drop), Float(0.0f));
}
