// Scattering: Lambert under a GGX coat, GGX metal, and GGX glass (Walter et al. 2007).
// Directions point away from the surface, in a frame whose z is the shading normal on the side of
// `wo`. No lobe loses energy to roughness, so a white object vanishes in a white furnace.

// GGX albedo by cosine and roughness: x weighs the reflectance head-on and y that at grazing.
layout(binding = BIND_ALBEDO_TABLE) uniform sampler2D albedo_table;

/// Smooth enough for a mirror, and rough enough that no lobe needs to be a delta function.
const float MIN_ALPHA = 5e-4;

struct Bsdf {
  vec3 wo;
  float alpha;
  vec3 diffuse;  // Albedo.
  vec3 f0;       // Of the opaque specular lobe, with the energy of multiple scattering.
  vec3 f90;
  vec3 specular;  // That lobe's albedo.
  float glass;
  vec3 tint;     // Of one refraction.
  float eta;     // The far side's index over this side's.
  vec3 chances;  // Of sampling the diffuse, specular and glass lobes.
};

struct Scattering {
  vec3 value;  // The BSDF times the cosine.
  float pdf;
};

struct BsdfSample {
  vec3 wi;
  bool is_glass;
  bool refracts;
};

Bsdf make_bsdf(Material material, vec3 wo, bool from_outside) {
  vec3 color = material.color_roughness.rgb;
  float roughness = material.color_roughness.w;
  float metallic = material.emission_metallic.w;
  Bsdf bsdf;
  bsdf.wo = wo;
  bsdf.alpha = max(roughness * roughness, MIN_ALPHA);
  bsdf.glass = HAS_GLASS ? (1.0 - metallic) * material.transmission : 0.0;
  bsdf.tint = sqrt(color);
  float ior = max(material.ior, 1.001);
  bsdf.eta = from_outside ? ior : 1.0 / ior;

  // The coat fades out below 2% reflectance, so that `specular: 0` is Lambertian.
  float coat_f0 = 0.08 * material.absorption_specular.w;
  float coat_f90 = min(50.0 * coat_f0, 1.0);
  float coated = 1.0 - metallic - bsdf.glass;
  vec2 cell = vec2(sqrt(wo.z), roughness) * float(ALBEDO_TABLE_SIDE - 1) + 0.5;
  vec2 table = textureLod(albedo_table, cell / float(ALBEDO_TABLE_SIDE), 0.0).xy;
  // Metal gets back what single scattering loses (Turquin 2019); the coat passes it to the base.
  vec3 metal = metallic * (1.0 + color * (1.0 / (table.x + table.y) - 1.0));
  bsdf.f0 = metal * color + coated * coat_f0;
  bsdf.f90 = metal + coated * coat_f90;
  bsdf.specular = bsdf.f0 * table.x + bsdf.f90 * table.y;
  bsdf.diffuse = color * (coated * (1.0 - coat_f0 * table.x - coat_f90 * table.y));

  bsdf.chances = vec3(max3(bsdf.diffuse), max3(bsdf.specular), bsdf.glass);
  bsdf.chances /= max(sum3(bsdf.chances), 1e-20);
  return bsdf;
}

float ggx(vec3 h, float alpha) {
  float d = dot(h.xy, h.xy) / alpha + alpha * h.z * h.z;
  return 1.0 / (PI * d * d);
}

/// Smith's 1 + 2 Lambda, times the cosine.
float smith(float cosine, float alpha) { return sqrt(mix(alpha * alpha, 1.0, cosine * cosine)); }

float fresnel(float cosine, float eta) {
  float g2 = eta * eta - 1.0 + cosine * cosine;
  if (g2 <= 0.0) return 1.0;
  float g = sqrt(g2);
  float s = (g - cosine) / (g + cosine);
  float p = (eta * eta * cosine - g) / (eta * eta * cosine + g);
  return 0.5 * (s * s + p * p);
}

Scattering evaluate_bsdf(Bsdf bsdf, vec3 wi) {
  vec3 wo = bsdf.wo;
  bool reflects = wi.z > 0.0;
  vec3 h = normalize(wo + wi * (reflects ? 1.0 : bsdf.eta));
  if (h.z < 0.0) h = -h;
  float cos_o = dot(wo, h);
  float cos_i = dot(wi, h);
  float d = ggx(h, bsdf.alpha);
  float smith_o = smith(wo.z, bsdf.alpha);
  float reflection_pdf = 0.5 * d / (wo.z + smith_o);

  Scattering result = Scattering(vec3(0.0), 0.0);
  if (reflects) {
    float rim = clamp(1.0 - cos_o, 0.0, 1.0);
    vec3 schlick = mix(bsdf.f0, bsdf.f90, rim * rim * rim * rim * rim);
    float visibility = 0.5 / (wi.z * smith_o + wo.z * smith(wi.z, bsdf.alpha));
    result.value = (bsdf.diffuse / PI + schlick * (d * visibility)) * wi.z;
    result.pdf = bsdf.chances.x * wi.z / PI + bsdf.chances.y * reflection_pdf;
  }
  if (HAS_GLASS && cos_o > 0.0 && (reflects || cos_i < 0.0)) {
    // Glass scatters exactly as it is sampled: light that a microfacet would shadow goes on.
    float f = fresnel(cos_o, bsdf.eta);
    float spread = cos_o / bsdf.eta + cos_i;
    float pdf = reflection_pdf * (reflects ? f : (1.0 - f) * 4.0 * cos_o * -cos_i / (spread * spread));
    result.value += bsdf.glass * pdf * (reflects ? vec3(1.0) : bsdf.tint);
    result.pdf += bsdf.chances.z * pdf;
  }
  return result;
}

BsdfSample sample_bsdf(Bsdf bsdf, vec2 u, float choice) {
  vec2 around = on_circle(u.x);
  if (choice < bsdf.chances.x) return BsdfSample(vec3(sqrt(u.y) * around, sqrt(1.0 - u.y)), false, false);

  // A visible normal, from a spherical cap (Dupuy and Benyoub 2023).
  vec3 stretch = vec3(bsdf.alpha, bsdf.alpha, 1.0);
  vec3 view = normalize(bsdf.wo * stretch);
  float z = 1.0 - u.y * (1.0 + view.z);
  vec3 h = normalize((vec3(sqrt(max(1.0 - z * z, 0.0)) * around, z) + view) * stretch);

  float within_glass = choice - (1.0 - bsdf.chances.z);
  bool is_glass = HAS_GLASS && within_glass >= 0.0;
  if (is_glass && within_glass > bsdf.chances.z * fresnel(dot(bsdf.wo, h), bsdf.eta)) {
    return BsdfSample(refract(-bsdf.wo, h, 1.0 / bsdf.eta), true, true);
  }
  return BsdfSample(reflect(-bsdf.wo, h), is_glass, false);
}
