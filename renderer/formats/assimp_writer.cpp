#include <assimp/GltfMaterial.h>
#include <assimp/scene.h>

#include <assimp/Exporter.hpp>
#include <cstring>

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

void describe_material(const scene::Object& object, aiMaterial& out, aiScene& model) {
  const scene::Material& material = object.material;
  const bool is_mapped = object.displacement
                             ? object.displacement->udims == glm::ivec2(1) &&
                                   (material.color_map || object.slot_count() > 1 ||
                                    object.overlays[scene::overlay::cover] || object.has_holes(0))
                             : material.color_map != nullptr;
  const glm::vec3 factor = is_mapped ? glm::vec3(1) : material.color;
  const aiColor4D color(factor.r, factor.g, factor.b, 1);
  const aiString name(object.name);
  out.AddProperty(&name, AI_MATKEY_NAME);
  out.AddProperty(&color, 1, AI_MATKEY_BASE_COLOR);
  out.AddProperty(&material.roughness, 1, AI_MATKEY_ROUGHNESS_FACTOR);
  const float metallic = material.metallic_map ? 0 : material.metallic;
  out.AddProperty(&metallic, 1, AI_MATKEY_METALLIC_FACTOR);
  if (material.transmission > 0)
    out.AddProperty(&material.transmission, 1, AI_MATKEY_TRANSMISSION_FACTOR);
  if (!is_mapped) return;

  const std::string png =
      encode_picture(geometry::bake_colors(object), PictureFormat::png, object.has_holes(0));
  const aiString reference(fmt::format("*{}", model.mNumTextures));
  aiTexture& texture = *(model.mTextures[model.mNumTextures] = new aiTexture());
  ++model.mNumTextures;
  texture.mWidth = static_cast<unsigned>(png.size());
  texture.pcData = new aiTexel[png.size() / sizeof(aiTexel) + 1];
  std::memcpy(static_cast<void*>(texture.pcData), png.data(), png.size());
  std::memcpy(texture.achFormatHint, "png", 4);
  out.AddProperty(&reference, AI_MATKEY_TEXTURE_DIFFUSE(0));
  const aiString alpha_mode(object.has_holes(0) ? "MASK" : "OPAQUE");
  out.AddProperty(&alpha_mode, AI_MATKEY_GLTF_ALPHAMODE);
}

std::string write_with_assimp(std::span<const MeshPart> parts, const char* format,
                              bool with_materials) {
  aiScene model;
  model.mRootNode = new aiNode("burin");
  model.mMeshes = new aiMesh*[parts.size()];
  model.mMaterials = new aiMaterial*[parts.size()];
  model.mTextures = new aiTexture*[parts.size()];
  for (const MeshPart& part : parts) {
    const unsigned index = model.mNumMeshes;
    model.mMeshes[index] = to_assimp(part, index);
    ++model.mNumMeshes;
    model.mMaterials[index] = new aiMaterial();
    ++model.mNumMaterials;
    if (with_materials) describe_material(*part.object, *model.mMaterials[index], model);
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
