#include "renderer/formats/assimp_materials.hpp"

#include <assimp/scene.h>

#include <glm/glm.hpp>

#include "base/json_reader.hpp"
#include "renderer/formats/codecs.hpp"

namespace burin::formats {
namespace {

Raster decode_embedded(const aiTexture& texture) {
  // With no height, its width counts the bytes of a file.
  if (texture.mHeight == 0)
    return decode_image({reinterpret_cast<const char*>(texture.pcData), texture.mWidth});
  Raster raster(texture.mWidth, texture.mHeight, 4, SampleType::u8);
  for (std::size_t i = 0; i < std::size_t{texture.mWidth} * texture.mHeight; ++i) {
    const aiTexel& texel = texture.pcData[i];
    std::ranges::copy(std::array{texel.r, texel.g, texel.b, texel.a}, raster.row(0) + 4 * i);
  }
  return raster;
}

class AssimpMaterial {
 public:
  AssimpMaterial(const aiScene& model, unsigned index, ModelMaps& maps)
      : model_(model), given_(*model.mMaterials[index]), maps_(maps) {}

  bool has(aiTextureType type) const { return given_.GetTextureCount(type) > 0; }

  std::string file(aiTextureType type) const {
    aiString name;
    given_.GetTexture(type, 0, &name);
    return name.C_Str();
  }

  MapPlacement placement(aiTextureType type) const {
    MapPlacement result;
    given_.Get(AI_MATKEY_UVWSRC(type, 0), result.uv_set);
    if (aiUVTransform change; given_.Get(AI_MATKEY_UVTRANSFORM(type, 0), change) == AI_SUCCESS) {
      // It turns about the middle of the map.
      const glm::mat2 turn(std::cos(change.mRotation), std::sin(change.mRotation),
                           -std::sin(change.mRotation), std::cos(change.mRotation));
      result.transform = {
          turn[0] * change.mScaling.x, turn[1] * change.mScaling.y,
          glm::vec2(change.mTranslation.x, change.mTranslation.y) + 0.5F - turn * glm::vec2(0.5F)};
    }
    for (int i = 0; i < 2; ++i) {
      int mode = aiTextureMapMode_Wrap;
      given_.Get(i == 0 ? _AI_MATKEY_MAPPINGMODE_U_BASE : _AI_MATKEY_MAPPINGMODE_V_BASE, type, 0,
                 mode);
      result.wraps[i] = mode == aiTextureMapMode_Wrap     ? Wrap::repeat
                        : mode == aiTextureMapMode_Mirror ? Wrap::mirror
                                                          : Wrap::clamp;
    }
    return result;
  }

  /// Of the first type that it has.
  SourceMap map(std::initializer_list<aiTextureType> types, const MapUse& use) const {
    for (const aiTextureType type : types) {
      if (!has(type)) continue;
      const aiTexture* embedded = model_.GetEmbeddedTexture(file(type).c_str());
      return {embedded ? maps_.get(file(type), use, [&] { return decode_embedded(*embedded); })
                       : maps_.get(file(type), use),
              placement(type)};
    }
    return {};
  }

  float number(const char* key, unsigned type, unsigned index, float usual, float high = 1) const {
    given_.Get(key, type, index, usual);
    return usual > 0 ? std::min(usual, high) : 0;
  }

  glm::vec3 color(const char* key, unsigned type, unsigned index, glm::vec3 usual,
                  float high = 1) const {
    aiColor3D value(usual.r, usual.g, usual.b);
    given_.Get(key, type, index, value);
    const auto within = [&](float part) { return part > 0 ? std::min(part, high) : 0; };
    return {within(value.r), within(value.g), within(value.b)};
  }

 private:
  const aiScene& model_;
  const aiMaterial& given_;
  ModelMaps& maps_;
};

}  // namespace

SourceMaterial read_assimp_material(const aiScene& model, unsigned index, ModelMaps& maps,
                                    SourceModel& source) {
  using scene::Material;
  const AssimpMaterial given(model, index, maps);
  const std::string name = model.mMaterials[index]->GetName().C_Str();
  SourceMaterial result;
  result.map(&Material::color_map) =
      given.map({aiTextureType_BASE_COLOR, aiTextureType_DIFFUSE}, {});
  const bool has_colors = result.map(&Material::color_map).image != nullptr;
  if ((name.empty() || name == AI_DEFAULT_MATERIAL_NAME) && !has_colors) return result;

  result.map(&Material::roughness_map) =
      given.map({aiTextureType_DIFFUSE_ROUGHNESS, aiTextureType_SHININESS}, {MapUse::scalar});
  result.map(&Material::metallic_map) = given.map({aiTextureType_METALNESS}, {MapUse::scalar});
  result.map(&Material::normal_map) = given.map(
      {aiTextureType_NORMALS, aiTextureType_NORMAL_CAMERA, aiTextureType_HEIGHT}, {MapUse::bump});
  result.map(&Material::emission_map) =
      given.map({aiTextureType_EMISSION_COLOR, aiTextureType_EMISSIVE}, {});
  result.opacity = given.map({aiTextureType_OPACITY}, {MapUse::opacity});
  if (given.has(aiTextureType_DISPLACEMENT))
    result.heights = maps.heights(given.file(aiTextureType_DISPLACEMENT),
                                  given.placement(aiTextureType_DISPLACEMENT));
  if (given.has(aiTextureType_SPECULAR) || given.has(aiTextureType_REFLECTION))
    source.warn("its specular and reflection maps are not used");
  if (model.mMaterials[index]->GetTextureCount(aiTextureType_DIFFUSE) > 1)
    source.warn("of a material's layered colour maps, only the first is used");
  if (const float opacity = given.number(AI_MATKEY_OPACITY, 1);
      opacity > 0 && !result.opacity.image)
    result.alpha = opacity;

  // A map replaces its number. Blender writes its roughness as a Phong exponent in this way.
  Material& factors =
      result.factors = {.is_models_own = true, .name = name.empty() ? name : as_name(name)};
  factors.color = has_colors ? glm::vec3(1)
                             : given.color(AI_MATKEY_BASE_COLOR,
                                           given.color(AI_MATKEY_COLOR_DIFFUSE, factors.color));
  if (const float shininess = given.number(AI_MATKEY_SHININESS, 0, 1000); shininess > 0)
    factors.roughness = 1 - std::sqrt(shininess / 1000);
  if (result.map(&Material::roughness_map).image) factors.roughness = 1;
  factors.metallic =
      result.map(&Material::metallic_map).image ? 1 : given.number(AI_MATKEY_METALLIC_FACTOR, 0);
  factors.transmission = given.number(AI_MATKEY_TRANSMISSION_FACTOR, 0);
  factors.emission = given.color(AI_MATKEY_COLOR_EMISSIVE, glm::vec3(0), 1e6F);
  if (given.has(aiTextureType_EMISSIVE) || given.has(aiTextureType_EMISSION_COLOR))
    shape_glow(result);
  return result;
}

}  // namespace burin::formats
