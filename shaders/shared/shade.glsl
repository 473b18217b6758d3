// One vertex of a path: it gathers emitted light, queues a shadow ray, and scatters. It follows
// material.glsl, bsdf.glsl, caustics.glsl and headlight.glsl, and the including file provides:
//   void queue_shadow_ray(Bool is_wanted, ShadowRay ray);
//   void queue_path(Bool is_wanted, Path path);

/// The share of the environment that a preview assumes a surface to see.
CONSTANT float PREVIEW_OPENNESS = 0.85f;
/// The gloss of the clay and normals views, whose look turns with the camera.
CONSTANT float TURNING_GLOSS = 4.0f;

/// A hit, with its normals turned to the side that the path came from.
struct Vertex {
  SurfacePoint point;
  Bsdf bsdf;
  mat3 frame;
  Bool from_outside;
};

/// The light sample chosen so far, out of one for each light.
struct Reservoir {
  LightSample light;
  vec3 value;
  Float total;
  Float u;
};

bool is_preview() { return (wave.flags & TRACE_PREVIEW) != 0u; }
bool shows_normals() { return (wave.flags & TRACE_NORMALS) != 0u; }
/// Whether the camera sees the path's end, if only through a piece of glass. Light there counts as
/// direct. Longer ways through glass are rare, and would leave specks in it.
Bool is_in_sight(IN(Path) path) {
  return (path.state & (STATE_BOUNCE_MASK | STATE_LAST)) == 0u && (path.state & STATE_GLASS_MASK) < (4u << STATE_GLASS_SHIFT) && path.pdf >= 0.0f;
}

vec3 without_fireflies(vec3 radiance, Bool is_indirect) {
  Float largest = max3(radiance);
  return select(is_indirect && largest > wave.clamp_radiance, radiance * (wave.clamp_radiance / largest), radiance);
}

/// A normal in the camera's frame, as the radiance that is tone mapped to a normal map's colours.
vec3 normal_as_radiance(vec3 normal) {
  vec3 seen = vec3(dot(normal, wave.right), dot(normal, wave.up), -dot(normal, wave.forward));
  return pow(clamp(0.5f + 0.5f * seen, 1e-6f, 1.0f), vec3(2.2f));
}

Vertex make_vertex(SurfacePoint point, IN(Material) material, vec3 wo) {
  Bool from_outside = dot(wo, point.true_normal) > 0.0f;
  Float side = select(from_outside, Float(1.0f), Float(-1.0f));
  point.true_normal *= side;
  point.shading_normal *= side;
  point.base_normal *= side;
  point.clearance *= side;
  point.facet_lift = select(from_outside, point.facet_lift, Float(0.0f));
  // Near a silhouette the shading normal may face away; bend it until the viewer sees it.
  Float shortfall = max(0.02f - dot(wo, point.shading_normal), 0.0f);
  point.shading_normal = normalize_or(point.shading_normal + shortfall * wo, wo);
  mat3 frame = frame_around(point.shading_normal);
  return Vertex(point, make_bsdf(material, wo * frame, from_outside), frame, from_outside);
}

/// Weighted reservoir sampling, by the light that the sample would bring if nothing blocked it.
void offer(INOUT(Reservoir) reservoir, IN(LightSample) light, vec3 value) {
  Float weight = sum3(value);
  Bool counts = weight > 0.0f;
  reservoir.total += select(counts, weight, Float(0.0f));
  Float chance = select(counts, weight / reservoir.total, Float(0.0f));
  Bool wins = reservoir.u < chance;
  reservoir.light.direction = select(wins, light.direction, reservoir.light.direction);
  reservoir.light.reach = select(wins, light.reach, reservoir.light.reach);
  reservoir.light.pdf = select(wins, light.pdf, reservoir.light.pdf);
  reservoir.value = select(wins, value / weight, reservoir.value);
  reservoir.u = select(wins, reservoir.u, reservoir.u - chance) / select(wins, chance, 1.0f - chance);
}

void consider(INOUT(Reservoir) reservoir, IN(Vertex) vertex, IN(LightSample) light) {
  Scattering scattering = evaluate_bsdf(vertex.bsdf, light.direction * vertex.frame);
  // A preview scatters no ray that could find the light.
  offer(reservoir, light, scattering.value * light.weight * (is_preview() ? Float(1.0f) : mis_weight(light.pdf, scattering.pdf)));
}

/// Few paths reflect off glass, so its highlights would be noisy. Light samples cannot help a smooth
/// surface. So the shadow ray may take the reflection's way, and bring the light that lies there.
void consider_reflection(INOUT(Reservoir) reservoir, Path path, IN(Vertex) vertex, vec2 u) {
  vec3 h = visible_normal(vertex.bsdf, on_circle(u.x), u.y);
  vec3 wi = reflect(-vertex.bsdf.wo, h);
  Scattering scattering = evaluate_bsdf(vertex.bsdf, wi);
  path.origin = vertex.point.position + vertex.point.clearance;
  path.direction = vertex.frame * wi;
  path.pdf = scattering.pdf;
  Bool counts = vertex.from_outside && vertex.bsdf.glass > 0.0f && wi.z > 0.0f && dot(path.direction, vertex.point.true_normal) >= 0.0f;
  Float chance = vertex.bsdf.chances.z * fresnel(dot(vertex.bsdf.wo, h), vertex.bsdf.eta);
  vec3 weight = select(counts, scattering.value * (chance / scattering.pdf), vec3(0.0f));
  offer(reservoir, LightSample(path.direction, FAR_AWAY, weight, 0.0f), weight * sky_light(path.direction, path.pdf));
  for (uint i = 0u; i < scene.light_count; ++i) {
    offer(reservoir, LightSample(path.direction, light_reach(scene.lights[i], path), weight, 0.0f),
          weight * find_light(scene.lights[i], path, FAR_AWAY, Bool(true)));
  }
}

/// A shadow ray starts above the facets and texels that shading smooths over, or they would cast
/// steps along the terminator (Hanika 2021). Only grazing light from a compact source needs it.
vec3 shadow_origin(IN(SurfacePoint) point, IN(LightSample) light) {
  Float grazing = 1.0f - smoothstep(0.2f, 0.6f, dot(light.direction, point.base_normal));
  Float lift = (point.facet_lift * grazing + point.texel_lift) * smoothstep(0.5f, 2.0f, light.pdf);
  return point.position + select(dot(light.direction, point.shading_normal) < 0.0f, -point.clearance,
                                 point.clearance + lift * point.base_normal);
}

/// Returns the sample that has got the shadow ray.
LightSample sample_lights(IN(Path) path, IN(Vertex) vertex, Sampler random, Float choice, Bool scatters) {
  vec2 u = sample_square(random, dimension(DIMENSION_LIGHT));
  Reservoir reservoir = Reservoir(LightSample(vec3(0.0f), 0.0f, vec3(0.0f), 0.0f), vec3(0.0f), 0.0f, choice);
  if (is_clay()) consider(reservoir, vertex, sample_headlight(vertex.point.position, is_preview() ? vec2(0.0f) : u));
  if (scene.environment_cells.x > 0 && !is_preview() && !is_clay()) {
    vec2 in_cell = vec2(sample_plain(random, dimension(DIMENSION_IN_CELL)),
                        sample_plain(random, dimension(DIMENSION_IN_CELL + 1u)));
    consider(reservoir, vertex, sample_environment(u, in_cell));
  }
  if (scene.light_count > 0u && !is_clay()) {
    uint i = 0u;
    do {
      consider(reservoir, vertex, sample_light(scene.lights[i], vertex.point.position, is_preview() ? vec2(0.5f, 0.0f) : u));
    } while (++i < scene.light_count);
  }
  if (HAS_GLASS && !is_preview() && any_lane(vertex.from_outside && vertex.bsdf.glass > 0.0f)) consider_reflection(reservoir, path, vertex, u);
  vec3 radiance = without_fireflies(path.throughput * reservoir.value * reservoir.total, wave.segment > 0u);
  queue_shadow_ray(scatters && reservoir.total > 0.0f,
                   ShadowRay(shadow_origin(vertex.point, reservoir.light), path.id, reservoir.light.direction,
                             0.999f * reservoir.light.reach, vec4(radiance, select(is_in_sight(path), Float(1.0f), Float(0.0f)))));
  return reservoir.light;
}

Uint next_state(Uint state, IN(Vertex) vertex, IN(BsdfSample) scattered) {
  state &= ~STATE_FOLDED;
  Uint medium = select(vertex.from_outside, (vertex.point.material + 1u) << STATE_MEDIUM_SHIFT, Uint(0u));
  state = select(scattered.refracts, (state & ~STATE_MEDIUM_MASK) | medium, state);
  Bool is_free = scattered.is_glass && (state & STATE_GLASS_MASK) < (FREE_GLASS_EVENTS << STATE_GLASS_SHIFT);
  return select(is_free, state + (1u << STATE_GLASS_SHIFT),
                select((state & STATE_BOUNCE_MASK) < wave.bounces, state + 1u, state | STATE_LAST));
}

void scatter(Path path, IN(Vertex) vertex, IN(LightSample) light, Sampler random, Float choice, Bool goes_on) {
  Float glass = vertex.bsdf.chances.z;
  if (HAS_GLASS && (wave.flags & TRACE_SPARSE) != 0u) choice = select(choice < 1.0f - glass, choice, 1.0f - 0.5f * glass);
  vec2 u = sample_square(random, dimension(DIMENSION_SCATTER));
  BsdfSample scattered = sample_bsdf(vertex.bsdf, u, choice);
  if (is_preview()) goes_on = goes_on && scattered.is_glass;
  if (!any_lane(goes_on)) return;

  // Aimed bounces take the place of diffuse ones, which changes the density of both.
  Float aimed_pdf = 0.0f;
  if (HAS_GLASS) {
    Cone cone = glass_before(vertex.point.position, light);
    Float share = select(glass == 0.0f, cone.share * vertex.bsdf.chances.x, Float(0.0f));
    if (any_lane(share > 0.0f)) {
      cone.axis = cone.axis * vertex.frame;
      scattered.wi = select(choice < share, sample_cone(cone.axis, cone.drop, u), scattered.wi);
      aimed_pdf = share * (cone_density(cone, scattered.wi) - scattered.wi.z * (1.0f / PI));
    }
  }
  Scattering scattering = evaluate_bsdf(vertex.bsdf, scattered.wi);
  Bool has_bounced = (path.state & STATE_BOUNCE_MASK) != 0u;
  path.state = next_state(path.state, vertex, scattered);
  path.direction = vertex.frame * scattered.wi;
  Float side = select(scattered.refracts, Float(-1.0f), Float(1.0f));
  path.origin = vertex.point.position + side * vertex.point.clearance;

  // A direction on the wrong side of the surface is folded back, which keeps its energy. Only the
  // opaque lobes drop those below the shading normal's horizon; their albedo allows for that.
  Bool below_horizon = side * scattered.wi.z <= 0.0f;
  goes_on = goes_on && (!below_horizon || scattered.is_glass);
  path.throughput *= select(below_horizon, vec3(vertex.bsdf.glass / vertex.bsdf.chances.z), scattering.value / (scattering.pdf + aimed_pdf));
  Float height = dot(path.direction, vertex.point.true_normal);
  Bool below_surface = side * height < 0.0f;
  path.direction = normalize(select(below_surface, path.direction - 2.0f * height * vertex.point.true_normal, path.direction));
  Bool is_folded = below_horizon || below_surface;
  path.state = select(is_folded, path.state | STATE_FOLDED, path.state);
  Bool is_considered = scattered.is_glass && !scattered.refracts && vertex.from_outside;
  path.pdf = select(is_folded || is_preview(), Float(0.0f), select(is_considered, Float(-1.0f), scattering.pdf));

  // Russian roulette, from the second bounce on. At glass it would end most paths of a caustic.
  Float survival = select(has_bounced && !scattered.is_glass, min(max3(path.throughput), 1.0f), Float(1.0f));
  goes_on = goes_on && max3(path.throughput) > 0.0f && sample_plain(random, dimension(DIMENSION_ROULETTE)) < survival;
  path.throughput *= 1.0f / survival;
  queue_path(goes_on, path);
}

/// Light from the environment and from lights that the ray met on its way to distance `t`. The
/// camera sees only the environment.
vec3 light_found(IN(Path) path, Float t, Bool escapes) {
  if (shows_normals()) return vec3(0.02f);
  bool hides_background = wave.segment == 0u && (wave.flags & TRACE_TRANSPARENT) != 0u;
  if (is_clay() && wave.segment == 0u) return select(escapes, vec3(CLAY_BACKDROP * scene.light_level), vec3(0.0f));
  vec3 sky = vec3(0.0f);
  if (!hides_background && any_lane(escapes)) sky = select(escapes, sky_light(path.direction, path.pdf), sky);
  vec3 lights = vec3(0.0f);
  if (wave.segment > 0u && scene.light_count > 0u && !is_preview() && !is_clay()) {
    uint i = 0u;
    do {
      lights += find_light(scene.lights[i], path, t, escapes);
    } while (++i < scene.light_count);
  }
  return select(path.pdf < 0.0f, vec3(0.0f), sky + select((path.state & STATE_FOLDED) == 0u, lights, vec3(0.0f)));
}

/// What a preview takes the environment to add. A glossy coat mirrors it, which is what shows the
/// form of a dark or metal surface.
vec3 unshadowed_sky(IN(Vertex) vertex, vec3 direction) {
  vec3 mirrored = reflect(direction, vertex.point.shading_normal);
  vec3 sharp = min(sky_light(mirrored, 0.0f), 4.0f * scene.light_level);
  vec3 reflected = mix(sharp, mean_sky_light(mirrored), smoothstep(0.0f, 0.45f, vertex.bsdf.alpha));
  return PREVIEW_OPENNESS * (vertex.bsdf.diffuse * mean_sky_light(vertex.point.shading_normal) +
                             vertex.bsdf.specular * reflected);
}

/// What reaches the camera of light at the end of the path.
vec3 carried(IN(Path) path, vec3 radiance) {
  return without_fireflies(path.throughput * radiance, wave.segment > 1u || (path.state & STATE_FOLDED) != 0u);
}

// These two take what light_found gave. After the first segment only the radiance and the direct
// light of their result count, and they are added to the path's.

PathSample shade_miss(IN(Path) path, vec3 found) {
  float coverage = (wave.flags & TRACE_TRANSPARENT) == 0u ? 1.0f : 0.0f;
  vec4 radiance = vec4(carried(path, found), coverage);
  return PathSample(radiance, vec4(0.0f), vec4(0.0f), select(is_in_sight(path), radiance, vec4(0.0f)));
}

PathSample shade_hit(Path path, IN(Hit) hit, Sampler random, vec3 found) {
  // Beer's law for the stretch inside glass.
  Uint medium = (path.state & STATE_MEDIUM_MASK) >> STATE_MEDIUM_SHIFT;
  if (HAS_GLASS && any_lane(medium != 0u)) {
    vec3 absorption = load_material(max(medium, 1u) - 1u).absorption;
    path.throughput *= select(medium != 0u, exp(-absorption * hit.t), vec3(1.0f));
  }

  SurfacePoint point = surface_at(hit);
  Material material = textured_material(point);
  if (!is_clay()) point.shading_normal = mapped_normal(point, material);
  vec3 radiance = found + material.emission;
  if (HAS_OVERLAYS && wave.segment == 0u && (wave.flags & TRACE_MASKS) != 0u) {
    // A mask tints, and glows so that it shows on black paint too.
    Float masked = overlay_at(material.cut_mask_map, point.texel).x;
    path.throughput *= mix(vec3(1.0f), vec3(0.16f, 0.2f, 0.3f), masked);
    radiance += masked * scene.light_level * vec3(0.02f, 0.06f, 0.16f);
  }

  PathSample result = PathSample(vec4(0.0f), vec4(0.0f), vec4(vec3(0.0f), min(hit.t, LARGEST_HALF)), vec4(0.0f));
  Bool scatters = (path.state & STATE_LAST) == 0u;
  if (shows_normals()) {
    radiance = normal_as_radiance(select(dot(path.direction, point.true_normal) < 0.0f, point.shading_normal, -point.shading_normal));
  } else if (any_lane(scatters)) {
    Vertex vertex = make_vertex(point, material, -path.direction);
    vec2 choice = sample_square(random, dimension(DIMENSION_CHOICE));
    LightSample light = sample_lights(path, vertex, random, choice.x, scatters);
    if (HAS_GLASS || !is_preview()) scatter(path, vertex, light, random, is_preview() ? Float(0.999f) : choice.y, scatters);
    if (is_preview()) radiance += select(scatters, unshadowed_sky(vertex, path.direction), vec3(0.0f));
    vec3 glossy = vertex.bsdf.specular + vertex.bsdf.glass;
    vec3 albedo = vertex.bsdf.diffuse + glossy;
    result.albedo = vec4(albedo * path.throughput, sum3(glossy) / (sum3(albedo) * (vertex.bsdf.alpha + 0.05f) + 1e-6f));
    result.surface = vec4(vertex.point.shading_normal, result.surface.w);
  }
  if (is_clay() || shows_normals()) result.albedo.w = TURNING_GLOSS;
  result.radiance = vec4(carried(path, radiance), 1.0f);
  result.direct = select(is_in_sight(path), result.radiance, vec4(0.0f));
  return result;
}
