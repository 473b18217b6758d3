// Suns, points, areas and the environment: sampling them, and finding them along a ray.

layout(binding = BIND_ENVIRONMENT) uniform sampler2D environment_map;
layout(binding = BIND_ENVIRONMENT_CELLS) uniform usamplerBuffer environment_cells;

/// Stands for the infinite density of a point light; its square is still a float.
const float DELTA_PDF = 1e15;
const float NO_LIMIT = 1e30;

struct LightSample {
  vec3 direction;
  float reach;
  vec3 weight;  // Radiance over density.
  float pdf;    // Per solid angle.
};

/// Veach's power heuristic.
float mis_weight(float pdf, float other) {
  float ratio = other / pdf;
  return 1.0 / (1.0 + ratio * ratio);
}

/// The weight of light that a scattered ray finds. A `pdf` of 0 means that nothing else could.
float found_weight(float pdf, float light_pdf) { return pdf > 0.0 ? mis_weight(pdf, light_pdf) : 1.0; }

float cell_density(float probability, float sine) {
  float cells = float(scene.environment_cells.x * scene.environment_cells.y);
  return probability * cells / (2.0 * PI * PI * max(sine, 1e-6));
}

vec3 environment_radiance(vec2 uv) { return scene.environment_color * textureLod(environment_map, uv, 0.0).rgb; }

/// The middle of the map lies along -Z, and its top row along +Y.
vec3 find_environment(vec3 direction, float pdf) {
  float sine = length(direction.xz);
  float turn = sine > 0.0 ? atan(direction.x, -direction.z) / (2.0 * PI) : 0.0;
  vec2 uv = vec2(fract(0.5 + turn + scene.environment_turn), atan(sine, direction.y) / PI);
  ivec2 cell = max(min(ivec2(uv * vec2(scene.environment_cells)), scene.environment_cells - 1), 0);
  float probability = uintBitsToFloat(texelFetch(environment_cells, cell.y * scene.environment_cells.x + cell.x).z);
  return environment_radiance(uv) * found_weight(pdf, cell_density(probability, sine));
}

LightSample sample_environment(vec2 u, vec2 in_cell) {
  ivec2 size = scene.environment_cells;
  int index = int(u.x * float(size.x * size.y));
  uvec4 entry = texelFetch(environment_cells, index);
  bool keep = u.y < uintBitsToFloat(entry.x);
  if (!keep) index = int(entry.y);
  int row = int((float(index) + 0.5) / float(size.x));
  vec2 uv = (vec2(index - row * size.x, row) + in_cell) / vec2(size);
  vec2 around = on_circle(uv.x - 0.5 - scene.environment_turn);
  vec2 down = on_circle(0.5 * uv.y);
  float pdf = cell_density(uintBitsToFloat(keep ? entry.z : entry.w), down.y);
  return LightSample(vec3(down.y * around.y, down.x, -down.y * around.x), NO_LIMIT,
                     environment_radiance(uv) / pdf, pdf);
}

/// The environment's unshadowed irradiance over pi, for previews.
vec3 ambient_light(vec3 n) {
  vec4 sum = scene.ambient[0] + scene.ambient[1] * n.x + scene.ambient[2] * n.y + scene.ambient[3] * n.z +
             scene.ambient[4] * (n.x * n.y) + scene.ambient[5] * (n.y * n.z) + scene.ambient[6] * (n.z * n.x) +
             scene.ambient[7] * (n.x * n.x - n.z * n.z) + scene.ambient[8] * (3.0 * n.y * n.y - 1.0);
  return max(sum.rgb, 0.0);
}

float sun_density(Light light) { return 1.0 / (2.0 * PI * light.extent); }

float area_density(Light light, vec3 direction, float reach) {
  return reach * reach / (light.extent * max(-dot(direction, light.direction), 1e-12));
}

LightSample sample_light(Light light, vec3 position, vec2 u) {
  if (!HAS_LOCAL_LIGHTS || light.type == LIGHT_SUN) {
    float drop = u.y * light.extent;
    vec3 local = vec3(sqrt(drop * (2.0 - drop)) * on_circle(u.x), 1.0 - drop);
    float pdf = sun_density(light);
    return LightSample(frame_around(-light.direction) * local, NO_LIMIT, light.radiance.rgb / pdf, pdf);
  }
  vec3 offset = light.position - position;
  if (light.type == LIGHT_POINT) {
    offset += frame_around(normalize(offset)) * vec3(light.extent * sqrt(u.y) * on_circle(u.x), 0.0);
  } else {
    offset += (u.x - 0.5) * light.side_u.xyz + (u.y - 0.5) * light.side_v.xyz;
  }
  float reach = length(offset);
  vec3 direction = offset / reach;
  if (light.type == LIGHT_POINT) return LightSample(direction, reach, light.radiance.rgb / (reach * reach), DELTA_PDF);
  float pdf = area_density(light, direction, reach);
  return LightSample(direction, reach, light.radiance.rgb / pdf, pdf);
}

/// What a scattered ray that ends at distance `t` sees of a light. Lights cast no shadows.
vec3 find_light(Light light, Path path, float t, bool escapes) {
  if (!HAS_LOCAL_LIGHTS || light.type == LIGHT_SUN) {
    // Half the squared chord is 1 - cos, without its cancellation.
    vec3 chord = path.direction + light.direction;
    bool hit = escapes && 0.5 * dot(chord, chord) < light.extent;
    return hit ? light.radiance.rgb * found_weight(path.pdf, sun_density(light)) : vec3(0.0);
  }
  float facing = dot(path.direction, light.direction);
  float reach = dot(light.position - path.origin, light.direction) / facing;
  vec3 offset = path.origin + reach * path.direction - light.position;
  bool hit = light.type == LIGHT_AREA && facing < 0.0 && reach > 0.0 && reach < t &&
             abs(dot(offset, light.side_u.xyz)) < 0.5 * dot(light.side_u.xyz, light.side_u.xyz) &&
             abs(dot(offset, light.side_v.xyz)) < 0.5 * dot(light.side_v.xyz, light.side_v.xyz);
  return hit ? light.radiance.rgb * found_weight(path.pdf, area_density(light, path.direction, reach)) : vec3(0.0);
}
