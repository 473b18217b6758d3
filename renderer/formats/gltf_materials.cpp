#include "renderer/formats/gltf_materials.hpp"

#include <glm/glm.hpp>

#include "renderer/formats/codecs.hpp"

namespace burin::formats {
namespace {

float gltf_factor(const JsonReader& json, double usual, double high = 1) {
  return static_cast<float>(std::clamp(json ? json.number(-1e300, 1e300) : usual, 0.0, high));
}

glm::vec4 gltf_color(const JsonReader& json, double usual) {
  const std::vector<double> numbers = gltf_numbers(json, {usual, usual, usual, 1});
  return glm::clamp(glm::vec4(numbers[0], numbers[1], numbers[2], numbers[3]), 0.0F, 1e6F);
}

MapPlacement gltf_placement(const JsonReader& info, const JsonReader& sampler) {
  MapPlacement placement;
  const JsonReader change = info["extensions"]["KHR_texture_transform"];
  if (const JsonReader set = change["texCoord"] ? change["texCoord"] : info["texCoord"])
    placement.uv_set = static_cast<int>(set.integer(0, limits::uv_sets - 1));
  if (change) {
    // glTF's V runs downwards.
    const std::vector<double> offset = gltf_numbers(change["offset"], {0, 0});
    const std::vector<double> scale = gltf_numbers(change["scale"], {1, 1});
    const double angle = change["rotation"] ? change["rotation"].number(-1e6, 1e6) : 0;
    const glm::dmat3 flip(1, 0, 0, 0, -1, 0, 0, 1, 1);
    placement.transform =
        glm::mat3x2(glm::mat3(flip *
                              glm::dmat3(std::cos(angle) * scale[0], -std::sin(angle) * scale[0], 0,
                                         std::sin(angle) * scale[1], std::cos(angle) * scale[1], 0,
                                         offset[0], offset[1], 1) *
                              flip));
  }
  for (int i = 0; const char* key : {"wrapS", "wrapT"}) {
    const std::string mode = sampler[key].dump();
    placement.wraps[i++] = mode == "33071"   ? Wrap::clamp
                           : mode == "33648" ? Wrap::mirror
                                             : Wrap::repeat;
  }
  return placement;
}

SourceMap gltf_map(GltfDocument& gltf, ModelMaps& maps, const JsonReader& info, MapUse use) {
  if (!info) return {};
  const JsonReader texture = gltf.entry("textures", info["index"]);
  JsonReader index = texture["source"];
  for (const char* extension :
       {"EXT_texture_webp", "KHR_texture_basisu", "EXT_texture_avif", "MSFT_texture_dds"}) {
    if (!index) index = texture["extensions"][extension]["source"];
  }
  if (!index) return {};
  const JsonReader image = gltf.entry("images", index);
  const JsonReader sampler =
      texture["sampler"] ? gltf.entry("samplers", texture["sampler"]) : texture["sampler"];
  use.is_nearest = sampler["magFilter"].dump() == "9728";
  const std::string uri = image["uri"] ? image["uri"].text() : "";
  const auto decode_own = [&] {
    const std::optional<std::string> data = GltfDocument::data_of(uri);
    return decode_image(data ? *data : gltf.view(image["bufferView"]));
  };
  return {uri.empty() || uri.starts_with("data:") ? maps.get(image.path(), use, decode_own)
                                                  : maps.get(uri, use),
          gltf_placement(info, sampler)};
}

void read_gltf_glass(const JsonReader& extensions, scene::Material& factors) {
  factors.transmission =
      gltf_factor(extensions["KHR_materials_transmission"]["transmissionFactor"], 0);
  factors.ior = std::max(gltf_factor(extensions["KHR_materials_ior"]["ior"], factors.ior, 4), 1.0F);
  const JsonReader volume = extensions["KHR_materials_volume"];
  if (gltf_factor(volume["thicknessFactor"], 0) > 0 && volume["attenuationDistance"]) {
    factors.absorption =
        -glm::log(glm::clamp(glm::vec3(gltf_color(volume["attenuationColor"], 1)), 1e-4F, 1.0F)) /
        std::max(gltf_factor(volume["attenuationDistance"], 1, 1e30), 1e-5F);
    factors.absorption = glm::max(factors.absorption, 0.0F);
  }
}

}  // namespace

SourceMaterial read_gltf_material(GltfDocument& gltf, const JsonReader& material, ModelMaps& maps,
                                  SourceModel& source) {
  using scene::Material;
  const auto map = [&](const JsonReader& info, const MapUse& use = {}) {
    return gltf_map(gltf, maps, info, use);
  };
  const JsonReader extensions = material["extensions"];
  const JsonReader gloss = extensions["KHR_materials_pbrSpecularGlossiness"];
  const JsonReader pbr = material["pbrMetallicRoughness"];
  const std::string name = material["name"] ? material["name"].text() : "";
  SourceMaterial result{
      .factors = {.is_models_own = true, .name = name.empty() ? name : as_name(name)}};
  Material& factors = result.factors;

  const glm::vec4 color =
      glm::min(gltf_color(gloss ? gloss["diffuseFactor"] : pbr["baseColorFactor"], 1), 1.0F);
  factors.color = color;
  result.map(&Material::color_map) = map(gloss ? gloss["diffuseTexture"] : pbr["baseColorTexture"]);
  result.alpha = color.a;
  result.alpha_mode =
      material["alphaMode"]
          ? static_cast<AlphaMode>(material["alphaMode"].choice({"OPAQUE", "MASK", "BLEND"}))
          : AlphaMode::opaque;
  result.alpha_cutoff = gltf_factor(material["alphaCutoff"], 0.5, 2);
  if (gloss) {
    const float glossiness = gltf_factor(gloss["glossinessFactor"], 1);
    result.map(&Material::roughness_map) =
        map(gloss["specularGlossinessTexture"], {MapUse::scalar, 3, -glossiness, 1});
    factors.roughness = result.map(&Material::roughness_map).image ? 1 : 1 - glossiness;
    // A metal has a bright specular colour and no diffuse one.
    const glm::vec3 specular = glm::min(gltf_color(gloss["specularFactor"], 1), 1.0F);
    if (gloss["specularGlossinessTexture"]) {
      source.warn("the colours of its specular maps are not used, so metals among them look dark");
    } else if (specular.g > 0.5F && color.g < 0.1F) {
      std::tie(factors.metallic, factors.color) = std::pair(1.0F, specular);
    }
  } else if (extensions["KHR_materials_unlit"]) {
    std::tie(factors.roughness, factors.specular) = std::pair(1.0F, 0.0F);
  } else {
    factors.roughness = gltf_factor(pbr["roughnessFactor"], 1);
    factors.metallic = gltf_factor(pbr["metallicFactor"], 1);
    result.map(&Material::roughness_map) =
        map(pbr["metallicRoughnessTexture"], {MapUse::scalar, 1});
    result.map(&Material::metallic_map) = map(pbr["metallicRoughnessTexture"], {MapUse::scalar, 2});
    factors.specular *= gltf_factor(extensions["KHR_materials_specular"]["specularFactor"], 1);
  }
  const JsonReader strength = material["normalTexture"]["scale"];
  result.map(&Material::normal_map) =
      map(material["normalTexture"],
          {MapUse::normal, 0, static_cast<float>(strength ? strength.number(-1e6, 1e6) : 1)});
  result.map(&Material::emission_map) = map(material["emissiveTexture"]);
  factors.emission =
      gltf_color(material["emissiveFactor"], 0) *
      gltf_factor(extensions["KHR_materials_emissive_strength"]["emissiveStrength"], 1, 1e6);
  if (material["emissiveTexture"] && factors.emission != glm::vec3(0)) shape_glow(result);
  read_gltf_glass(extensions, factors);
  if (extensions["KHR_materials_transmission"]["transmissionTexture"] ||
      extensions["KHR_materials_specular"]["specularTexture"] ||
      extensions["KHR_materials_specular"]["specularColorTexture"])
    source.warn("its transmission and specular maps are not used");
  return result;
}

}  // namespace burin::formats
