#include "renderer/formats/mesh_file.hpp"

#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <assimp/Importer.hpp>
#include <glm/gtc/type_ptr.hpp>
#include <glm/mat4x4.hpp>
#include <glm/matrix.hpp>
#include <vector>

#include "base/limits.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/obj_text.hpp"
#include "renderer/formats/ply_check.hpp"

namespace burin::formats {
namespace {

namespace fs = std::filesystem;

template <typename Vector>
bool is_finite(Vector value) {
  return !glm::any(glm::isnan(value)) && !glm::any(glm::isinf(value));
}

/// Appends one placed part to `mesh`, and returns how many of its faces were left out.
std::size_t append_part(const aiMesh& part, const glm::mat4& matrix, scene::Mesh& mesh) {
  const glm::mat3 normal_matrix = glm::transpose(glm::inverse(glm::mat3(matrix)));
  const bool mirrored = glm::determinant(glm::mat3(matrix)) < 0;
  const auto first = static_cast<unsigned>(mesh.vertices.size());
  for (unsigned i = 0; i < part.mNumVertices; ++i) {
    scene::Vertex vertex{.position = matrix * glm::vec4(glm::make_vec3(&part.mVertices[i].x), 1)};
    if (part.HasNormals()) {
      const glm::vec3 normal = glm::normalize(normal_matrix * glm::make_vec3(&part.mNormals[i].x));
      if (is_finite(normal)) vertex.normal = normal;
    }
    if (part.HasTextureCoords(0)) {
      const glm::vec2 uv = glm::make_vec2(&part.mTextureCoords[0][i].x);
      if (is_finite(uv)) vertex.uv = uv;
    }
    mesh.vertices.push_back(vertex);
  }
  mesh.has_uvs = mesh.has_uvs || part.HasTextureCoords(0);

  std::size_t left_out = 0;
  for (unsigned i = 0; i < part.mNumFaces; ++i) {
    const aiFace& face = part.mFaces[i];
    const auto is_usable = [&](int corner) {
      return face.mIndices[corner] < part.mNumVertices &&
             is_finite(mesh.vertices[first + face.mIndices[corner]].position);
    };
    if (face.mNumIndices != 3 || !is_usable(0) || !is_usable(1) || !is_usable(2)) {
      ++left_out;
      continue;
    }
    const glm::uvec3 corners = first + glm::make_vec3(face.mIndices);
    mesh.triangles.push_back(mirrored ? glm::uvec3(corners.x, corners.z, corners.y) : corners);
  }
  return left_out;
}

scene::Mesh flatten(const aiScene& model, std::size_t& left_out) {
  scene::Mesh mesh;
  std::vector<std::pair<const aiNode*, glm::mat4>> pending{{model.mRootNode, glm::mat4(1)}};
  while (!pending.empty()) {
    const auto [node, parent] = pending.back();
    pending.pop_back();
    const glm::mat4 matrix = parent * glm::transpose(glm::make_mat4(&node->mTransformation.a1));
    for (unsigned i = 0; i < node->mNumMeshes; ++i) {
      const aiMesh& part = *model.mMeshes[node->mMeshes[i]];
      if (mesh.triangles.size() + part.mNumFaces > limits::mesh_triangles) {
        throw Error("more than {} triangles; use a coarser base mesh", limits::mesh_triangles);
      }
      left_out += append_part(part, matrix, mesh);
    }
    for (unsigned i = node->mNumChildren; i-- > 0;)
      pending.emplace_back(node->mChildren[i], matrix);
  }
  return mesh;
}

}  // namespace

scene::Mesh read_mesh(const fs::path& path, Warnings& warnings) {
  std::string bytes = read_file(path, limits::asset_file_bytes);
  try {
    constexpr unsigned steps = aiProcess_Triangulate | aiProcess_ValidateDataStructure;
    Assimp::Importer importer;
    const aiScene* model = nullptr;
    if (extension_of(path) == ".obj") {
      bytes = normalise_obj(decode_text(std::move(bytes)), path, warnings);
      model = importer.ReadFileFromMemory(bytes.data(), bytes.size(), steps, "obj");
    } else {
      if (extension_of(path) == ".ply" || bytes.starts_with("ply")) check_ply(bytes);
      model = importer.ReadFile(path.string(), steps);  // It may refer to files beside it.
    }
    if (!model || !model->mRootNode) {
      throw Error("damaged, cut off or not a mesh: {}", importer.GetErrorString());
    }
    std::size_t left_out = 0;
    scene::Mesh mesh = flatten(*model, left_out);
    if (mesh.triangles.empty())
      throw Error("no triangles: it has only points or lines, or is cut off");
    if (left_out > 0) {
      warnings.push_back(fmt::format("{}: dropped {} points, lines or faces with broken corners",
                                     path.filename().string(), left_out));
    }
    return mesh;
  } catch (const Error& error) {
    throw Error("{}: {}", path.string(), error.what());
  }
}

}  // namespace burin::formats
