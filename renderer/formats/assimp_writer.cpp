#include <assimp/GltfMaterial.h>
#include <assimp/scene.h>

#include <assimp/Exporter.hpp>
#include <cstring>

#include "renderer/formats/maps.hpp"
#include "renderer/formats/mesh_writers.hpp"
#include "renderer/formats/picture_file.hpp"
#include "renderer/geometry/bake.hpp"

namespace burin::formats {
namespace {

// assimp's structs own what they point to, and free it with `delete`.

aiMesh* to_assimp(const MeshPart& part, unsigned material) {
  const scene::Mesh& mesh = part.mesh;
  auto result = std::make_unique<aiMesh>();
  result->mName = part.object->name;
  result->mMaterialIndex = material;
  result->mPrimitiveTypes = aiPrimitiveType_TRIANGLE;
  result->mNumUVComponents[0] = 2;
  result->mVertices = new aiVector3D[mesh.vertices.size()];
  result->mNormals = new aiVector3D[mesh.vertices.size()];
  result->mTextureCoords[0] = new aiVector3D[mesh.vertices.size()];
  for (const scene::Vertex& vertex : mesh.vertices) {
    const unsigned i = result->mNumVertices++;
    result->mVertices[i] = {vertex.position.x, vertex.position.y, vertex.position.z};
    result->mNormals[i] = {vertex.normal.x, vertex.normal.y, vertex.normal.z};
    result->mTextureCoords[0][i] = {vertex.uv.x, vertex.uv.y, 0};
  }
  result->mFaces = new aiFace[mesh.triangles.size()];
  for (const glm::uvec3& triangle : mesh.triangles) {
    aiFace& face = result->mFaces[result->mNumFaces++];
    face.mIndices = new unsigned[3]{triangle.x, triangle.y, triangle.z};
    face.mNumIndices = 3;
  }
  return result.release();
}

constexpr int textures_per_material = 4;

/// Returns the name by which a material refers to it.
aiString embed(const scene::ColorImage& image, bool with_alpha, aiScene& model) {
  const std::string png = encode_picture(image, PictureFormat::png, with_alpha);
  aiTexture& texture = *(model.mTextures[model.mNumTextures] = new aiTexture());
  texture.mWidth = static_cast<unsigned>(png.size());
  texture.pcData = new aiTexel[png.size() / sizeof(aiTexel) + 1];
  std::memcpy(static_cast<void*>(texture.pcData), png.data(), png.size());
  std::memcpy(texture.achFormatHint, "png", 4);
  return aiString(fmt::format("*{}", model.mNumTextures++));
}

/// Whether the part needs a map for what this map of a material and these overlays shape.
bool is_mapped(const MeshPart& part, MapSlot map, std::initializer_list<int> overlays) {
  const scene::Object& object = *part.object;
  if (part.occlusion) return true;
  if (!object.displacement) return object.material.*map != nullptr;
  return object.displacement->udims == glm::ivec2(1) &&
         (object.material.*map || object.slot_count() > 1 ||
          std::ranges::any_of(overlays,
                              [&](int each) { return object.overlays[each].has_value(); }));
}

void describe_color(const MeshPart& part, aiMaterial& out, aiScene& model) {
  const scene::Object& object = *part.object;
  const bool has_map =
      is_mapped(part, &scene::Material::color_map, {scene::overlay::cover, scene::overlay::cut});
  const glm::vec3 factor = has_map ? glm::vec3(1) : object.material.color;
  const aiColor4D color(factor.r, factor.g, factor.b, 1);
  out.AddProperty(&color, 1, AI_MATKEY_BASE_COLOR);
  if (!has_map) return;
  const aiString map = embed(geometry::bake_colors(object), object.has_holes(0), model);
  out.AddProperty(&map, AI_MATKEY_TEXTURE_DIFFUSE(0));
  const aiString alpha_mode(object.has_holes(0) ? "MASK" : "OPAQUE");
  out.AddProperty(&alpha_mode, AI_MATKEY_GLTF_ALPHAMODE);
}

/// glTF packs occlusion, roughness and metallic in one map.
void describe_finish(const MeshPart& part, aiMaterial& out, aiScene& model) {
  const scene::Material& material = part.object->material;
  const bool has_map =
      is_mapped(part, &scene::Material::roughness_map, {scene::overlay::roughness_cover}) ||
      is_mapped(part, &scene::Material::metallic_map, {scene::overlay::metallic_cover});
  const float roughness = has_map ? 1 : material.roughness;
  const float metallic = has_map ? 1 : material.metallic_map ? 0 : material.metallic;
  out.AddProperty(&roughness, 1, AI_MATKEY_ROUGHNESS_FACTOR);
  out.AddProperty(&metallic, 1, AI_MATKEY_METALLIC_FACTOR);
  if (!has_map) return;
  scene::ColorImage image = geometry::bake_look(*part.object, [](const geometry::Look& look) {
    return glm::u8vec4(255, scene::to_byte(look.roughness), scene::to_byte(look.metallic), 255);
  });
  for (int y = 0; part.occlusion && y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const glm::vec2 uv =
          (glm::vec2(x, image.height - 1 - y) + 0.5F) / glm::vec2(image.width, image.height);
      image.at(x, y).r = scene::to_byte(1 - part.occlusion->sample_uv(uv));
    }
  }
  const aiString map = embed(image, false, model);
  out.AddProperty(&map, AI_MATKEY_TEXTURE(aiTextureType_UNKNOWN, 0));
  out.AddProperty(&map, AI_MATKEY_TEXTURE(aiTextureType_DIFFUSE_ROUGHNESS, 0));
  if (part.occlusion) out.AddProperty(&map, AI_MATKEY_TEXTURE_LIGHTMAP(0));
}

void describe_emission(const MeshPart& part, aiMaterial& out, aiScene& model) {
  // glTF's own factor ends at 1.
  const float peak = geometry::peak_emission(*part.object);
  if (peak == 0) return;
  const bool has_map = is_mapped(part, &scene::Material::emission_map, {});
  const glm::vec3 factor =
      std::min(peak, 1.0F) * (has_map ? glm::vec3(1) : part.object->material.emission / peak);
  const aiColor3D emission(factor.r, factor.g, factor.b);
  out.AddProperty(&emission, 1, AI_MATKEY_COLOR_EMISSIVE);
  if (!has_map) return;
  const aiString map = embed(geometry::bake_emission(*part.object), false, model);
  out.AddProperty(&map, AI_MATKEY_TEXTURE_EMISSIVE(0));
}

void describe_material(const MeshPart& part, aiMaterial& out, aiScene& model) {
  const scene::Object& object = *part.object;
  const aiString name(object.name);
  out.AddProperty(&name, AI_MATKEY_NAME);
  if (object.material.transmission > 0)
    out.AddProperty(&object.material.transmission, 1, AI_MATKEY_TRANSMISSION_FACTOR);
  describe_color(part, out, model);
  describe_finish(part, out, model);
  describe_emission(part, out, model);
  if (!part.occlusion) return;
  const scene::Image<glm::vec3> normals = geometry::bake_normals(object);
  scene::ColorImage image(normals.width, normals.height);
  std::ranges::transform(normals.pixels, image.pixels.begin(), [](glm::vec3 normal) {
    return glm::u8vec4(glm::round(127.5F + 127.5F * glm::clamp(normal, -1.0F, 1.0F)), 255);
  });
  const aiString map = embed(image, false, model);
  out.AddProperty(&map, AI_MATKEY_TEXTURE_NORMALS(0));
}

std::string write_with_assimp(std::span<const MeshPart> parts, const char* format,
                              bool with_materials) {
  aiScene model;
  model.mRootNode = new aiNode("burin");
  model.mMeshes = new aiMesh*[parts.size()];
  model.mMaterials = new aiMaterial*[parts.size()];
  model.mTextures = new aiTexture*[textures_per_material * parts.size()];
  for (const MeshPart& part : parts) {
    const unsigned index = model.mNumMeshes;
    model.mMeshes[index] = to_assimp(part, index);
    ++model.mNumMeshes;
    model.mMaterials[index] = new aiMaterial();
    ++model.mNumMaterials;
    if (with_materials) describe_material(part, *model.mMaterials[index], model);
    auto* node = new aiNode(part.object->name);
    model.mRootNode->addChildren(1, &node);
    node->mMeshes = new unsigned[1]{index};
    node->mNumMeshes = 1;
    const glm::vec3 origin = part.mesh.origin;
    aiMatrix4x4::Translation({origin.x, origin.y, origin.z}, node->mTransformation);
  }
  Assimp::Exporter exporter;
  const aiExportDataBlob* blob = exporter.ExportToBlob(&model, format);
  if (!blob) throw Error("the mesh could not be written: {}", exporter.GetErrorString());
  return {static_cast<const char*>(blob->data), blob->size};
}

}  // namespace

std::string write_ply(std::span<const MeshPart> parts) {
  return write_with_assimp(parts, "plyb", false);
}

std::string write_stl(std::span<const MeshPart> parts) {
  return write_with_assimp(parts, "stlb", false);
}

std::string write_glb(std::span<const MeshPart> parts) {
  return write_with_assimp(parts, "glb2", true);
}

}  // namespace burin::formats
