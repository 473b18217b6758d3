#include "renderer/formats/model_materials.hpp"

#include <assimp/GltfMaterial.h>
#include <assimp/scene.h>

#include <glm/common.hpp>

#include "base/json_reader.hpp"
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/maps.hpp"

namespace burin::formats {
namespace {

float within(float value, float low, float high) {
  return value > low ? std::min(value, high) : low;
}

glm::vec3 within(const aiColor4D& color, float high) {
  return {within(color.r, 0, high), within(color.g, 0, high), within(color.b, 0, high)};
}

}  // namespace

ModelMaterials::ModelMaterials(const aiScene& model, std::string extension, std::string name,
                               const Folder& folder, Warnings& warnings)
    : model_(model),
      extension_(std::move(extension)),
      name_(std::move(name)),
      folder_(folder),
      warnings_(warnings) {}

Raster ModelMaterials::decode(const std::string& reference) {
  if (const aiTexture* embedded = model_.GetEmbeddedTexture(reference.c_str())) {
    // With no height, its width counts the bytes of a file.
    if (embedded->mHeight == 0)
      return decode_image({reinterpret_cast<const char*>(embedded->pcData), embedded->mWidth});
    Raster raster(embedded->mWidth, embedded->mHeight, 4, SampleType::u8);
    for (std::size_t i = 0; i < std::size_t{embedded->mWidth} * embedded->mHeight; ++i) {
      const aiTexel& texel = embedded->pcData[i];
      std::ranges::copy(std::array{texel.r, texel.g, texel.b, texel.a}, raster.row(0) + 4 * i);
    }
    return raster;
  }
  const std::filesystem::path path = folder_.search(reference);
  if (path.empty()) throw Error("it is missing; put it beside the model");
  sources_.push_back(path);
  return read_image(path);
}

ModelMaterials::Map ModelMaterials::map_of(const aiMaterial& source, int type,
                                           std::optional<int> channel) {
  aiString reference;
  if (source.GetTexture(static_cast<aiTextureType>(type), 0, &reference) != AI_SUCCESS)
    return nullptr;
  const auto [entry, is_new] = maps_.try_emplace({reference.C_Str(), channel});
  if (!is_new) return entry->second;
  try {
    const Raster raster = decode(reference.C_Str());
    entry->second = std::make_shared<scene::ColorImage>(channel ? to_scalar_map(raster, *channel)
                                                                : to_color_map(raster));
  } catch (const Error& error) {
    warnings_.push_back(fmt::format("{}: its map {} is left out: {}", name_,
                                    as_name(reference.C_Str()), error.what()));
  }
  return entry->second;
}

std::optional<scene::Material> ModelMaterials::read(unsigned index) {
  const aiMaterial& source = *model_.mMaterials[index];
  const bool is_gltf = extension_ == ".gltf" || extension_ == ".glb";
  scene::Material material{.is_models_own = true, .name = source.GetName().C_Str()};
  material.color_map =
      map_of(source,
             source.GetTextureCount(aiTextureType_BASE_COLOR) > 0 ? aiTextureType_BASE_COLOR
                                                                  : aiTextureType_DIFFUSE,
             std::nullopt);
  const bool is_stand_in =
      material.name == AI_DEFAULT_MATERIAL_NAME ||
      (material.name.empty() && (!is_gltf || index + 1 == model_.mNumMaterials));
  if (is_stand_in && !material.color_map) return std::nullopt;
  if (!material.name.empty()) material.name = as_name(material.name);

  // Outside glTF, a colour map replaces the colour.
  aiColor4D color(0.8F, 0.8F, 0.8F, 1);
  if (source.Get(AI_MATKEY_BASE_COLOR, color) != AI_SUCCESS)
    source.Get(AI_MATKEY_COLOR_DIFFUSE, color);
  material.color = material.color_map && !is_gltf ? glm::vec3(1) : within(color, 1);
  material.normal_map = map_of(source, aiTextureType_NORMALS, std::nullopt);
  material.emission_map = map_of(source, aiTextureType_EMISSIVE, std::nullopt);
  // A glow that a missing map should shape would cover the whole model.
  aiColor4D emission(0, 0, 0, 1);
  if (material.emission_map || source.GetTextureCount(aiTextureType_EMISSIVE) == 0)
    source.Get(AI_MATKEY_COLOR_EMISSIVE, emission);
  if (material.emission_map && !is_gltf && emission.IsBlack()) emission = {1, 1, 1, 1};
  material.emission = within(emission, 1e6F);

  // Blender writes its roughness as a Phong exponent in this way. assimp makes up a roughness for
  // OBJ.
  float shininess = 0;
  source.Get(AI_MATKEY_SHININESS, shininess);
  if (shininess > 0) material.roughness = 1 - std::sqrt(within(shininess, 0, 1000) / 1000);
  if (is_gltf) source.Get(AI_MATKEY_ROUGHNESS_FACTOR, material.roughness);
  if (is_gltf || extension_ == ".obj") source.Get(AI_MATKEY_METALLIC_FACTOR, material.metallic);
  source.Get(AI_MATKEY_TRANSMISSION_FACTOR, material.transmission);
  // glTF packs both in one map, as green and blue.
  material.roughness_map = is_gltf ? map_of(source, aiTextureType_UNKNOWN, 1)
                                   : map_of(source, aiTextureType_DIFFUSE_ROUGHNESS, 0);
  material.metallic_map = is_gltf ? map_of(source, aiTextureType_UNKNOWN, 2)
                                  : map_of(source, aiTextureType_METALNESS, 0);
  material.roughness = material.roughness_map && !is_gltf ? 1 : within(material.roughness, 0, 1);
  material.metallic = material.metallic_map && !is_gltf ? 1 : within(material.metallic, 0, 1);
  material.transmission = within(material.transmission, 0, 1);

  aiString alpha_mode;
  source.Get(AI_MATKEY_GLTF_ALPHAMODE, alpha_mode);
  material.cutout =
      material.color_map && alpha_mode != aiString("OPAQUE") && has_holes(*material.color_map);
  return material;
}

}  // namespace burin::formats
