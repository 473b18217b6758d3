#include <assimp/MemoryIOWrapper.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <assimp/Importer.hpp>
#include <glm/gtc/type_ptr.hpp>

#include "base/json_reader.hpp"
#include "renderer/formats/assimp_materials.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/model_readers.hpp"
#include "renderer/formats/mtl_file.hpp"
#include "renderer/formats/obj_text.hpp"
#include "renderer/formats/ply_check.hpp"

namespace burin::formats {
namespace {

namespace fs = std::filesystem;

/// All that assimp may open: the model, from memory, and the files that the folder finds.
class ModelFiles : public Assimp::IOSystem {
 public:
  ModelFiles(const fs::path& model, std::string bytes, const Folder& folder)
      : folder_(folder), model_(model) {
    contents_[model] = std::move(bytes);
  }

  std::vector<std::string> paths() const {
    std::vector<std::string> all;
    for (const auto& entry : contents_) all.push_back(entry.first);
    return all;
  }

  bool Exists(const char* name) const override { return !find(name).empty(); }
  char getOsSeparator() const override { return '/'; }
  void Close(Assimp::IOStream* stream) override { delete stream; }

  Assimp::IOStream* Open(const char* name, const char* /*mode*/) override {
    const fs::path path = find(name);
    if (path.empty()) return nullptr;
    try {
      if (!contents_.contains(path)) {
        contents_[path] = read_file(path, limits::asset_file_bytes);
      }
    } catch (const Error&) {
      return nullptr;
    }
    const std::string& bytes = contents_.at(path);
    return new Assimp::MemoryIOStream(reinterpret_cast<const std::uint8_t*>(bytes.data()),
                                      bytes.size());
  }

 private:
  fs::path find(const char* name) const {
    return name == model_.filename() ? model_ : folder_.search(name);
  }

  const Folder& folder_;
  fs::path model_;
  std::map<fs::path, std::string> contents_;
};

/// assimp gives a vertex the UV of just one of its corners. So each corner gets a vertex of its
/// own.
void give_corners_uvs(aiMesh& mesh, const std::vector<glm::vec2>& uvs) {
  std::vector<unsigned> vertices;
  for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces))
    vertices.insert(vertices.end(), face.mIndices, face.mIndices + face.mNumIndices);
  if (vertices.size() != uvs.size())
    throw Error("its faces have other numbers of UVs than of corners");
  // assimp's structs own what they point to, and free it with `delete`.
  const auto spread = [&]<typename Value>(Value*& values) {
    if (!values) return;
    auto* copies = new Value[vertices.size()];
    for (std::size_t i = 0; i < vertices.size(); ++i) copies[i] = values[vertices[i]];
    delete[] std::exchange(values, copies);
  };
  spread(mesh.mVertices);
  spread(mesh.mNormals);
  spread(mesh.mColors[0]);
  delete[] std::exchange(mesh.mTextureCoords[0], new aiVector3D[uvs.size()]);
  mesh.mNumVertices = 0;
  for (aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
    for (unsigned& corner : std::span(face.mIndices, face.mNumIndices)) {
      corner = mesh.mNumVertices++;
      mesh.mTextureCoords[0][corner] = {uvs[corner].x, uvs[corner].y, 0};
    }
  }
}

/// For each mesh, its polygons if they are wanted. Also finds the share of quads.
std::vector<SourcePart> polygons_of(const aiScene& model, SourceModel& source) {
  std::vector<SourcePart> parts(model.mNumMeshes);
  double quads = 0;
  double all = 0;
  for (unsigned i = 0; i < model.mNumMeshes; ++i) {
    for (const aiFace& face : std::span(model.mMeshes[i]->mFaces, model.mMeshes[i]->mNumFaces)) {
      if (face.mNumIndices < 3) continue;
      ++all;
      quads += face.mNumIndices == 4 ? 1 : 0;
      if (!source.options().keeps_polygons) continue;
      parts[i].polygon_sizes.push_back(face.mNumIndices);
      parts[i].polygon_corners.insert(parts[i].polygon_corners.end(), face.mIndices,
                                      face.mIndices + face.mNumIndices);
    }
  }
  source.model.quad_share = quads / std::max(all, 1.0);
  return parts;
}

/// With its morph targets at their weights.
void fill_part(const aiMesh& mesh, SourcePart& part, SourceModel& source) {
  const auto vector = [](const aiVector3D& given) { return glm::make_vec3(&given.x); };
  part.uv_sets.resize(mesh.GetNumUVChannels());
  for (unsigned i = 0; i < mesh.mNumVertices; ++i) {
    glm::dvec3& position = part.positions.emplace_back(vector(mesh.mVertices[i]));
    for (const aiAnimMesh* target : std::span(mesh.mAnimMeshes, mesh.mNumAnimMeshes)) {
      if (target->mVertices && i < target->mNumVertices && target->mWeight != 0)
        position += target->mWeight * (vector(target->mVertices[i]) - vector(mesh.mVertices[i]));
    }
    if (mesh.HasNormals()) part.normals.push_back(vector(mesh.mNormals[i]));
    for (std::size_t set = 0; set < part.uv_sets.size(); ++set)
      part.uv_sets[set].emplace_back(mesh.mTextureCoords[set] ? vector(mesh.mTextureCoords[set][i])
                                                              : glm::vec3(0));
    if (const aiColor4D* colors = mesh.mColors[0])
      part.colors.emplace_back(scene::from_srgb(colors[i].r), scene::from_srgb(colors[i].g),
                               scene::from_srgb(colors[i].b));
  }
  for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
    if (face.mNumIndices == 3) part.triangles.push_back(glm::make_vec3(face.mIndices));
    source.left_out += face.mNumIndices == 3 ? 0 : 1;
  }
  if (mesh.HasBones())
    source.warn("its skeleton is not used, so it has the pose in which it was modelled");
}

void read_fbx_settings(const aiMetadata& settings, SourceModel& source) {
  std::int32_t axis = 1;
  std::int32_t sign = 1;
  settings.Get("UpAxis", axis);
  settings.Get("UpAxisSign", sign);
  if (axis == 2) source.model.up = scene::UpAxis::z;
  if (axis == 0 || sign < 0)
    source.warn("its up axis is neither +Y nor +Z; turn it upright by its transform");

  // In centimetres. assimp's releases differ in its type.
  double centimeters = 0;
  if (float single = 0;
      !settings.Get("UnitScaleFactor", centimeters) && settings.Get("UnitScaleFactor", single))
    centimeters = single;
  const auto* unit = std::ranges::find_if(scene::unit_millimeters, [&](double length) {
    return std::abs(10 * centimeters / length - 1) < 1e-3;
  });
  if (unit != scene::unit_millimeters.end())
    source.model.unit = static_cast<scene::Unit>(unit - scene::unit_millimeters.begin());
  if (centimeters > 0 && source.model.unit != scene::Unit::meter)
    source.warn(
        fmt::format("its unit is {:g} cm, and its numbers are kept; a scale of {:g} makes it fit a "
                    "scene in metres",
                    centimeters, centimeters / 100));
}

void place_nodes(const aiScene& model, const std::vector<SourcePart>& parts,
                 const std::function<SourceMaterial(unsigned)>& material, SourceModel& source) {
  std::vector<std::pair<const aiNode*, glm::dmat4>> pending{{model.mRootNode, glm::dmat4(1)}};
  while (!pending.empty()) {
    const auto [node, parent] = pending.back();
    pending.pop_back();
    const glm::dmat4 matrix =
        parent * glm::dmat4(glm::transpose(glm::make_mat4(&node->mTransformation.a1)));
    for (const unsigned mesh : std::span(node->mMeshes, node->mNumMeshes)) {
      const unsigned index = model.mMeshes[mesh]->mMaterialIndex;
      source.add(parts.at(mesh), matrix, index, [&] { return material(index); });
    }
    for (unsigned i = node->mNumChildren; i-- > 0;)
      pending.emplace_back(node->mChildren[i], matrix);
  }
}

}  // namespace

void read_with_assimp(const fs::path& path, std::string bytes, const Folder& folder,
                      SourceModel& source) {
  const std::string extension = extension_of(path);
  std::optional<ObjText> obj;
  std::vector<glm::vec2> corner_uvs;
  if (extension == ".obj") {
    bytes = std::move(obj.emplace(normalise_obj(decode_text(std::move(bytes)))).text);
    source.model.mesh.origin = obj->origin;
    if (obj->has_curves) source.warn("its free-form curves and surfaces are not read");
  } else if (extension == ".ply" || bytes.starts_with("ply")) {
    corner_uvs = check_ply(bytes, source);
    pad_binary_ply(bytes);
  }
  Assimp::Importer importer;
  auto* files = new ModelFiles(path, std::move(bytes), folder);
  importer.SetIOHandler(files);  // It takes them over.
  const aiScene* model = importer.ReadFile(source.name(), aiProcess_ValidateDataStructure);
  std::vector<SourcePart> parts;
  if (model && model->mRootNode) {
    if (!corner_uvs.empty() && model->mNumMeshes == 1)
      give_corners_uvs(*model->mMeshes[0], corner_uvs);
    parts = polygons_of(*model, source);
    model = importer.ApplyPostProcessing(aiProcess_Triangulate);
  }
  if (!model && extension == ".blend")
    throw Error("this Blender file cannot be read; export the model from Blender as GLB");
  if (!model && !is_assimp_extension(extension))
    throw Error(
        "Burin does not read {} files, and this is no OBJ, GLB, FBX, PLY, STL or 3MF under another "
        "name",
        extension.empty() ? "such" : extension);
  if (!model || !model->mRootNode)
    throw Error("damaged, cut off or not a mesh: {}", importer.GetErrorString());

  source.model.sources = files->paths();
  for (unsigned i = 0; i < model->mNumMeshes; ++i)
    fill_part(*model->mMeshes[i], parts.at(i), source);
  if (extension == ".fbx" && model->mMetaData) read_fbx_settings(*model->mMetaData, source);
  ModelMaps maps(source, folder);
  if (!obj)
    return place_nodes(
        *model, parts,
        [&](unsigned index) { return read_assimp_material(*model, index, maps, source); }, source);
  const MtlLibrary library(obj->libraries, folder, source);
  place_nodes(
      *model, parts,
      [&](unsigned index) {
        const std::string name = obj->material_name(model->mMaterials[index]->GetName().C_Str());
        return library.material(name, maps, source);
      },
      source);
}

bool is_assimp_extension(const std::string& extension) {
  return Assimp::Importer().IsExtensionSupported(extension);
}

}  // namespace burin::formats
