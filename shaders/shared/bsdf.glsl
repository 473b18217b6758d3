// Scattering: Lambert under a GGX coat, GGX metal, and GGX glass (Walter et al. 2007).
// Directions point away from the surface, in a frame whose z is the shading normal on the side of
// `wo`. No lobe loses energy to roughness, so a white object vanishes in a white furnace.
//
// The including file provides albedo_table_at(uv): GGX albedo by cosine and roughness, where x
// weighs the reflectance head-on and y that at grazing.

/// Smooth enough for a mirror, and rough enough that no lobe needs to be a delta function.
CONSTANT float MIN_ALPHA = 5e-4f;

struct Bsdf {
  vec3 wo;
  Float alpha;
  vec3 diffuse;  // Albedo.
  vec3 f0;       // Of the opaque specular lobe, with the energy of multiple scattering.
  vec3 f90;
  vec3 specular;  // That lobe's albedo.
  Float glass;
  vec3 tint;     // Of one refraction.
  Float eta;     // The far side's index over this side's.
  vec3 chances;  // Of sampling the diffuse, specular and glass lobes.
};

struct Scattering {
  vec3 value;  // The BSDF times the cosine.
  Float pdf;
};

struct BsdfSample {
  vec3 wi;
  Bool is_glass;
  Bool refracts;
};

Bsdf make_bsdf(IN(Material) material, vec3 wo, Bool from_outside) {
  vec3 color = material.color;
  Float roughness = material.roughness;
  Float metallic = material.metallic;
  Bsdf bsdf;
  bsdf.wo = wo;
  bsdf.alpha = max(roughness * roughness, MIN_ALPHA);
  bsdf.glass = HAS_GLASS ? (1.0f - metallic) * material.transmission : Float(0.0f);
  bsdf.tint = HAS_GLASS ? sqrt(color) : color;
  Float ior = max(material.ior, 1.001f);
  bsdf.eta = select(from_outside, ior, 1.0f / ior);

  // The coat fades out below 2% reflectance, so that `specular: 0` is Lambertian.
  Float coat_f0 = 0.08f * material.specular;
  Float coat_f90 = min(50.0f * coat_f0, 1.0f);
  Float coated = 1.0f - metallic - bsdf.glass;
  vec2 cell = vec2(sqrt(wo.z), roughness) * float(ALBEDO_TABLE_SIDE - 1) + 0.5f;
  vec2 table = albedo_table_at(cell * (1.0f / float(ALBEDO_TABLE_SIDE)));
  // Metal gets back what single scattering loses (Turquin 2019); the coat passes it to the base.
  vec3 metal = metallic * (1.0f + color * (1.0f / (table.x + table.y) - 1.0f));
  bsdf.f0 = metal * color + coated * coat_f0;
  bsdf.f90 = metal + coated * coat_f90;
  bsdf.specular = bsdf.f0 * table.x + bsdf.f90 * table.y;
  bsdf.diffuse = color * (coated * (1.0f - coat_f0 * table.x - coat_f90 * table.y));

  bsdf.chances = vec3(max3(bsdf.diffuse), max3(bsdf.specular), bsdf.glass);
  // Each by a true division, so that a lone lobe's chance is exactly 1.
  bsdf.chances /= vec3(max(sum3(bsdf.chances), 1e-20f));
  return bsdf;
}

Float ggx(vec3 h, Float alpha) {
  Float d = (h.x * h.x + h.y * h.y) / alpha + alpha * h.z * h.z;
  return 1.0f / (PI * d * d);
}

/// Smith's 1 + 2 Lambda, times the cosine.
Float smith(Float cosine, Float alpha) { return sqrt(mix(alpha * alpha, 1.0f, cosine * cosine)); }

Float fresnel(Float cosine, Float eta) {
  Float g2 = eta * eta - 1.0f + cosine * cosine;
  Float g = sqrt(max(g2, 0.0f));
  Float s = (g - cosine) / (g + cosine);
  Float p = (eta * eta * cosine - g) / (eta * eta * cosine + g);
  return select(g2 <= 0.0f, Float(1.0f), 0.5f * (s * s + p * p));
}

Scattering evaluate_bsdf(IN(Bsdf) bsdf, vec3 wi) {
  vec3 wo = bsdf.wo;
  Bool reflects = wi.z > 0.0f;
  vec3 h = normalize(wo + wi * select(reflects, Float(1.0f), bsdf.eta));
  h = select(h.z < 0.0f, -h, h);
  Float cos_o = dot(wo, h);
  Float cos_i = dot(wi, h);
  Float d = ggx(h, bsdf.alpha);
  Float smith_o = smith(wo.z, bsdf.alpha);
  Float reflection_pdf = 0.5f * d / (wo.z + smith_o);

  Float rim = clamp(1.0f - cos_o, 0.0f, 1.0f);
  vec3 schlick = mix(bsdf.f0, bsdf.f90, rim * rim * rim * rim * rim);
  Float visibility = 0.5f / (wi.z * smith_o + wo.z * smith(wi.z, bsdf.alpha));
  Scattering result = Scattering(
      select(reflects, (bsdf.diffuse * (1.0f / PI) + schlick * (d * visibility)) * wi.z, vec3(0.0f)),
      select(reflects, bsdf.chances.x * wi.z * (1.0f / PI) + bsdf.chances.y * reflection_pdf, Float(0.0f)));

  Bool meets_glass = bsdf.glass > 0.0f && cos_o > 0.0f && (reflects || cos_i < 0.0f);
  if (HAS_GLASS && any_lane(meets_glass)) {
    // Glass scatters exactly as it is sampled: light that a microfacet would shadow goes on.
    Float f = fresnel(cos_o, bsdf.eta);
    Float spread = cos_o / bsdf.eta + cos_i;
    Float pdf = reflection_pdf * select(reflects, f, (1.0f - f) * 4.0f * cos_o * -cos_i / (spread * spread));
    result.value += select(meets_glass, bsdf.glass * pdf * select(reflects, vec3(1.0f), bsdf.tint), vec3(0.0f));
    result.pdf += select(meets_glass, bsdf.chances.z * pdf, Float(0.0f));
  }
  return result;
}

/// A microfacet that the viewer sees, from a spherical cap (Dupuy and Benyoub 2023).
vec3 visible_normal(IN(Bsdf) bsdf, vec2 around, Float u) {
  vec3 stretch = vec3(bsdf.alpha, bsdf.alpha, 1.0f);
  vec3 view = normalize(bsdf.wo * stretch);
  Float z = 1.0f - u * (1.0f + view.z);
  return normalize((vec3(sqrt(max(1.0f - z * z, 0.0f)) * around, z) + view) * stretch);
}

BsdfSample sample_bsdf(IN(Bsdf) bsdf, vec2 u, Float choice) {
  vec2 around = on_circle(u.x);
  BsdfSample result = BsdfSample(vec3(sqrt(u.y) * around, sqrt(1.0f - u.y)), Bool(false), Bool(false));
  Bool is_glossy = !(choice < bsdf.chances.x);
  if (!any_lane(is_glossy)) return result;

  vec3 h = visible_normal(bsdf, around, u.y);
  result.wi = select(is_glossy, reflect(-bsdf.wo, h), result.wi);

  if (HAS_GLASS) {
    Float within_glass = choice - (1.0f - bsdf.chances.z);
    result.is_glass = is_glossy && within_glass >= 0.0f;
    result.refracts = result.is_glass && within_glass > bsdf.chances.z * fresnel(dot(bsdf.wo, h), bsdf.eta);
    result.wi = select(result.refracts, refract(-bsdf.wo, h, 1.0f / bsdf.eta), result.wi);
  }
  return result;
}
