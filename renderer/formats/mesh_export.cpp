#include "renderer/formats/mesh_export.hpp"

#include <assimp/GltfMaterial.h>
#include <assimp/scene.h>
#include <fmt/format.h>

#include <assimp/Exporter.hpp>
#include <cstring>
#include <glm/gtx/hash.hpp>
#include <unordered_map>

#include "renderer/formats/picture_file.hpp"
#include "renderer/geometry/bake.hpp"
#include "renderer/geometry/displaced_mesh.hpp"

namespace burin::formats {
namespace {

struct Part {
  const scene::Object* object;
  scene::Mesh mesh;
};

/// Numbers distinct values in the order in which they first come.
template <typename Value>
struct Numbering {
  /// Whether the value is new, and its number.
  std::pair<bool, unsigned> add(const Value& value) {
    const auto [entry, is_new] = numbers.try_emplace(value, numbers.size());
    return {is_new, entry->second};
  }
  std::unordered_map<Value, unsigned> numbers;
};

/// Written here because assimp has only floats, which lose a far origin. Each position comes once,
/// so that the mesh is closed by its indices too.
std::string write_obj(std::span<const Part> parts) {
  std::string text;
  const auto out = std::back_inserter(text);
  glm::uvec3 first(1);
  for (const auto& [object, mesh] : parts) {
    std::string name = object->name;
    std::ranges::replace_if(
        name, [](unsigned char letter) { return letter <= ' ' || letter == '\\' || letter == '#'; },
        '_');
    fmt::format_to(out, "o {}\n", name);
    Numbering<glm::vec3> positions;
    Numbering<glm::vec2> uvs;
    Numbering<glm::vec3> normals;
    std::vector<glm::uvec3> corners;
    for (const scene::Vertex& vertex : mesh.vertices) {
      // Rounded, so that neighbouring faces agree and make no seam.
      const glm::vec2 uv = glm::round(glm::dvec2(vertex.uv) * 1e7) / 1e7;
      const auto [new_position, position_number] = positions.add(vertex.position);
      const auto [new_uv, uv_number] = uvs.add(uv);
      const auto [new_normal, normal_number] = normals.add(vertex.normal);
      const glm::dvec3 far = glm::dvec3(vertex.position) + mesh.origin;
      if (new_position && mesh.origin == glm::dvec3(0))
        fmt::format_to(out, "v {} {} {}\n", vertex.position.x, vertex.position.y,
                       vertex.position.z);
      if (new_position && mesh.origin != glm::dvec3(0))
        fmt::format_to(out, "v {} {} {}\n", far.x, far.y, far.z);
      if (new_uv) fmt::format_to(out, "vt {} {}\n", uv.x, uv.y);
      if (new_normal)
        fmt::format_to(out, "vn {} {} {}\n", vertex.normal.x, vertex.normal.y, vertex.normal.z);
      corners.push_back(first + glm::uvec3(position_number, uv_number, normal_number));
    }
    for (const glm::uvec3& triangle : mesh.triangles) {
      text += 'f';
      for (int i = 0; i < 3; ++i)
        fmt::format_to(out, " {}/{}/{}", corners[triangle[i]].x, corners[triangle[i]].y,
                       corners[triangle[i]].z);
      text += '\n';
    }
    first += glm::uvec3(positions.numbers.size(), uvs.numbers.size(), normals.numbers.size());
  }
  return text;
}

// assimp's structs own what they point to, and free it with `delete`.

aiMesh* to_assimp(const Part& part, unsigned material) {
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

std::string write_with_assimp(std::span<const Part> parts, MeshFormat format) {
  aiScene model;
  model.mRootNode = new aiNode("burin");
  model.mMeshes = new aiMesh*[parts.size()];
  model.mMaterials = new aiMaterial*[parts.size()];
  model.mTextures = new aiTexture*[parts.size()];
  for (const Part& part : parts) {
    const unsigned index = model.mNumMeshes;
    model.mMeshes[index] = to_assimp(part, index);
    ++model.mNumMeshes;
    model.mMaterials[index] = new aiMaterial();
    ++model.mNumMaterials;
    if (format == MeshFormat::glb) describe_material(*part.object, *model.mMaterials[index], model);
    auto* node = new aiNode(part.object->name);
    model.mRootNode->addChildren(1, &node);
    node->mMeshes = new unsigned[1]{index};
    node->mNumMeshes = 1;
    const glm::vec3 origin = part.mesh.origin;
    aiMatrix4x4::Translation({origin.x, origin.y, origin.z}, node->mTransformation);
  }
  Assimp::Exporter exporter;
  const aiExportDataBlob* blob =
      exporter.ExportToBlob(&model, format == MeshFormat::glb   ? "glb2"
                                    : format == MeshFormat::ply ? "plyb"
                                                                : "stlb");
  if (!blob) throw Error("the mesh could not be written: {}", exporter.GetErrorString());
  return {static_cast<const char*>(blob->data), blob->size};
}

std::string write(std::span<const Part> parts, MeshFormat format) {
  return format == MeshFormat::obj ? write_obj(parts) : write_with_assimp(parts, format);
}

}  // namespace

std::optional<MeshFormat> mesh_format(std::string_view extension) {
  constexpr std::array<std::string_view, 4> known{"obj", "ply", "stl", "glb"};
  const auto* found = std::ranges::find(known, extension);
  return found == known.end() ? std::nullopt
                              : std::optional(static_cast<MeshFormat>(found - known.begin()));
}

std::string export_displaced(std::span<const scene::Object> objects, std::size_t triangles,
                             MeshFormat format) {
  const auto displaced = std::ranges::count_if(
      objects, [](const scene::Object& object) { return object.displacement.has_value(); });
  std::vector<Part> parts;
  for (const scene::Object& object : objects) {
    const double share =
        static_cast<double>(triangles) /
        static_cast<double>(std::max<std::size_t>(displaced, 1) * object.mesh->triangles.size());
    const int cuts =
        object.displacement ? std::max(static_cast<int>(std::lround(std::sqrt(share))), 1) : 1;
    parts.push_back({&object, geometry::displaced_mesh(object, cuts)});
  }
  return write(parts, format);
}

std::string export_base(const scene::Object& object, MeshFormat format) {
  return write(std::array{Part{&object, geometry::base_mesh_of(object)}}, format);
}

}  // namespace burin::formats
