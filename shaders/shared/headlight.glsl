// The light of the clay view, which turns with the camera and takes the place of the scene's. Its
// unit is the scene's light level, which the tone map divides out. It follows lights.glsl.

CONSTANT float HEADLIGHT_IRRADIANCE = 3.6f;
CONSTANT float HEADLIGHT_SPREAD = 0.12f;  // Radians.
CONSTANT float CLAY_SKY = 0.26f;
CONSTANT float CLAY_SKY_SLOPE = 0.14f;  // Towards the top of the view.
CONSTANT float CLAY_BACKDROP = 0.045f;

/// From the upper left, so that relief casts shadows. What lies behind the camera casts none.
LightSample sample_headlight(vec3 position, vec2 u) {
  vec2 across = vec2(-0.55f, 0.6f) + HEADLIGHT_SPREAD * sqrt(u.y) * on_circle(u.x);
  vec3 direction = normalize(across.x * wave.right + across.y * wave.up - wave.forward);
  return LightSample(direction, max(dot(position - wave.eye, wave.forward), 1e-6f),
                     vec3(HEADLIGHT_IRRADIANCE * scene.light_level), DELTA_PDF);
}

vec3 sky_light(vec3 direction, Float pdf) {
  if (!is_clay()) return find_environment(direction, pdf);
  return vec3(scene.light_level * (CLAY_SKY + CLAY_SKY_SLOPE * dot(direction, wave.up)));
}

/// The irradiance of that over pi.
vec3 mean_sky_light(vec3 normal) { return is_clay() ? sky_light((2.0f / 3.0f) * normal, 0.0f) : ambient_light(normal); }
