// Suns, points, areas and the environment: sampling them, and finding them along a ray. The
// including file provides environment_at(uv) and load_environment_cell(index).

/// Stands for the infinite density of a point light; its square is still a float.
CONSTANT float DELTA_PDF = 1e15f;

struct LightSample {
  vec3 direction;
  Float reach;
  vec3 weight;  // Radiance over density.
  Float pdf;    // Per solid angle.
};

/// Veach's power heuristic.
Float mis_weight(Float pdf, Float other) {
  Float ratio = other / pdf;
  return 1.0f / (1.0f + ratio * ratio);
}

/// The weight of light that a scattered ray finds. A `pdf` of 0 means that nothing else could.
Float found_weight(Float pdf, Float light_pdf) { return select(pdf > 0.0f, mis_weight(pdf, light_pdf), Float(1.0f)); }

Float cell_density(Float probability, Float sine) {
  float cells = float(scene.environment_cells.x * scene.environment_cells.y);
  return probability * cells / (2.0f * PI * PI * max(sine, 1e-6f));
}

vec3 environment_radiance(vec2 uv) { return scene.environment_color * environment_at(uv); }

/// The middle of the map lies along -Z, and its top row along +Y.
vec3 find_environment(vec3 direction, Float pdf) {
  Float sine = length(vec2(direction.x, direction.z));
  Float turn = select(sine > 0.0f, atan(direction.x, -direction.z) * (0.5f / PI), Float(0.0f));
  vec2 uv = vec2(fract(0.5f + turn + scene.environment_turn), atan(sine, direction.y) * (1.0f / PI));
  vec3 radiance = environment_radiance(uv);
  ivec2 size = scene.environment_cells;
  if (size.x == 0 || !any_lane(pdf > 0.0f)) return radiance;
  Int column = clamp(Int(uv.x * float(size.x)), 0, size.x - 1);
  Int row = clamp(Int(uv.y * float(size.y)), 0, size.y - 1);
  return radiance * found_weight(pdf, cell_density(load_environment_cell(row * size.x + column).probability, sine));
}

LightSample sample_environment(vec2 u, vec2 in_cell) {
  ivec2 size = scene.environment_cells;
  Int index = min(Int(u.x * float(size.x * size.y)), size.x * size.y - 1);
  EnvironmentCell cell = load_environment_cell(index);
  Bool keep = u.y < cell.threshold;
  index = select(keep, index, Int(cell.alias));
  Int row = Int((Float(index) + 0.5f) / float(size.x));
  vec2 uv = (vec2(Float(index - row * size.x), Float(row)) + in_cell) * vec2(1.0f / float(size.x), 1.0f / float(size.y));
  vec2 around = on_circle(uv.x - 0.5f - scene.environment_turn);
  vec2 down = on_circle(0.5f * uv.y);
  Float pdf = cell_density(select(keep, cell.probability, cell.alias_probability), down.y);
  return LightSample(vec3(down.y * around.y, down.x, -down.y * around.x), FAR_AWAY, environment_radiance(uv) / pdf, pdf);
}

/// The environment's unshadowed irradiance over pi, for previews.
vec3 ambient_light(vec3 n) {
  vec4 sum = scene.ambient[0] + scene.ambient[1] * n.x + scene.ambient[2] * n.y + scene.ambient[3] * n.z +
             scene.ambient[4] * (n.x * n.y) + scene.ambient[5] * (n.y * n.z) + scene.ambient[6] * (n.z * n.x) +
             scene.ambient[7] * (n.x * n.x - n.z * n.z) + scene.ambient[8] * (3.0f * n.y * n.y - 1.0f);
  return max(vec3(sum), 0.0f);
}

float sun_density(IN(Light) light) { return 1.0f / (2.0f * PI * light.extent); }

Float area_density(IN(Light) light, vec3 direction, Float reach) {
  return reach * reach / (light.extent * max(-dot(direction, light.direction), 1e-12f));
}

LightSample sample_light(IN(Light) light, vec3 position, vec2 u) {
  vec3 radiance = vec3(light.radiance);
  if (!HAS_LOCAL_LIGHTS || light.type == LIGHT_SUN) {
    float pdf = sun_density(light);
    return LightSample(sample_cone(-light.direction, light.extent, u), FAR_AWAY, radiance * (1.0f / pdf), pdf);
  }
  vec3 offset = light.position - position;
  if (light.type == LIGHT_POINT) {
    offset += frame_around(normalize(offset)) * vec3(light.extent * sqrt(u.y) * on_circle(u.x), 0.0f);
  } else {
    offset += (u.x - 0.5f) * vec3(light.side_u) + (u.y - 0.5f) * vec3(light.side_v);
  }
  Float reach = length(offset);
  vec3 direction = offset / reach;
  if (light.type == LIGHT_POINT) return LightSample(direction, reach, radiance / (reach * reach), DELTA_PDF);
  Float pdf = area_density(light, direction, reach);
  return LightSample(direction, reach, radiance / pdf, pdf);
}

/// How far along the path's ray a sun is, or the plane of an area.
Float light_reach(IN(Light) light, IN(Path) path) {
  if (!HAS_LOCAL_LIGHTS || light.type != LIGHT_AREA) return Float(FAR_AWAY);
  return dot(light.position - path.origin, light.direction) / dot(path.direction, light.direction);
}

/// What a scattered ray that ends at distance `t` sees of a light. Lights cast no shadows.
vec3 find_light(IN(Light) light, IN(Path) path, Float t, Bool escapes) {
  if (!HAS_LOCAL_LIGHTS || light.type == LIGHT_SUN) {
    // Half the squared chord is 1 - cos, without its cancellation.
    vec3 chord = path.direction + light.direction;
    Bool hit = escapes && 0.5f * dot(chord, chord) < light.extent;
    return select(hit, vec3(light.radiance) * found_weight(path.pdf, sun_density(light)), vec3(0.0f));
  }
  if (light.type != LIGHT_AREA) return vec3(0.0f);
  vec3 side_u = vec3(light.side_u);
  vec3 side_v = vec3(light.side_v);
  Float facing = dot(path.direction, light.direction);
  Float reach = light_reach(light, path);
  vec3 offset = path.origin + reach * path.direction - light.position;
  Bool hit = facing < 0.0f && reach > 0.0f && reach < t && abs(dot(offset, side_u)) < 0.5f * dot(side_u, side_u) &&
             abs(dot(offset, side_v)) < 0.5f * dot(side_v, side_v);
  return select(hit, vec3(light.radiance) * found_weight(path.pdf, area_density(light, path.direction, reach)), vec3(0.0f));
}
