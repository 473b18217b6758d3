#include "renderer/formats/mesh_file.hpp"

#include <assimp/MemoryIOWrapper.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <assimp/Importer.hpp>
#include <glm/gtc/type_ptr.hpp>

#include "base/limits.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/mesh_checks.hpp"
#include "renderer/formats/model_materials.hpp"
#include "renderer/formats/obj_text.hpp"
#include "renderer/formats/three_mf_reader.hpp"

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
        std::string bytes = read_file(path, limits::asset_file_bytes);
        contents_[path] =
            extension_of(path) == ".mtl" ? decode_text(std::move(bytes)) + "\n" : std::move(bytes);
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

struct PlacedPart {
  const aiMesh* part;
  glm::dmat4 matrix;

  glm::dvec3 position(unsigned vertex) const {
    return matrix * glm::dvec4(glm::make_vec3(&part->mVertices[vertex].x), 1);
  }
};

template <typename Vector>
bool is_finite(Vector value) {
  return !glm::any(glm::isnan(value)) && !glm::any(glm::isinf(value));
}

std::vector<PlacedPart> place_parts(const aiScene& model) {
  std::vector<PlacedPart> parts;
  std::size_t faces = 0;
  std::size_t vertices = 0;
  std::vector<std::pair<const aiNode*, glm::dmat4>> pending{{model.mRootNode, glm::dmat4(1)}};
  while (!pending.empty()) {
    const auto [node, parent] = pending.back();
    pending.pop_back();
    const glm::dmat4 matrix =
        parent * glm::dmat4(glm::transpose(glm::make_mat4(&node->mTransformation.a1)));
    for (unsigned i = 0; i < node->mNumMeshes; ++i) {
      parts.push_back({model.mMeshes[node->mMeshes[i]], matrix});
      faces += parts.back().part->mNumFaces;
      vertices += parts.back().part->mNumVertices;
      if (faces > limits::mesh_triangles || vertices > 3 * limits::mesh_triangles)
        throw Error("more than {} triangles; use a coarser base mesh", limits::mesh_triangles);
    }
    for (unsigned i = node->mNumChildren; i-- > 0;)
      pending.emplace_back(node->mChildren[i], matrix);
  }
  return parts;
}

glm::dvec3 find_origin(const std::vector<PlacedPart>& parts) {
  glm::dvec3 low(1e300);
  glm::dvec3 high(-1e300);
  for (const PlacedPart& placed : parts) {
    for (unsigned i = 0; i < placed.part->mNumVertices; ++i) {
      if (!is_finite(placed.position(i))) continue;
      low = glm::min(low, placed.position(i));
      high = glm::max(high, placed.position(i));
    }
  }
  return scene::far_origin({(low + high) / 2.0, glm::distance(low, high) / 2});
}

/// Appends one part to `mesh`, and returns how many of its faces were left out.
std::size_t append_part(const PlacedPart& placed, scene::Mesh& mesh) {
  const aiMesh& part = *placed.part;
  const glm::dmat3 normal_matrix = glm::transpose(glm::inverse(glm::dmat3(placed.matrix)));
  const bool mirrored = glm::determinant(glm::dmat3(placed.matrix)) < 0;
  const auto first = static_cast<unsigned>(mesh.vertices.size());
  std::vector<bool> is_sound;
  for (unsigned i = 0; i < part.mNumVertices; ++i) {
    scene::Vertex vertex{.position = placed.position(i) - mesh.origin};
    is_sound.push_back(is_finite(vertex.position));
    if (!is_sound.back()) vertex.position = glm::vec3(0);
    if (part.HasNormals()) {
      const glm::vec3 normal =
          glm::normalize(normal_matrix * glm::dvec3(glm::make_vec3(&part.mNormals[i].x)));
      if (is_finite(normal)) vertex.normal = normal;
    }
    if (part.HasTextureCoords(0)) {
      const glm::vec2 uv = glm::make_vec2(&part.mTextureCoords[0][i].x);
      if (is_finite(uv)) vertex.uv = uv;
    }
    mesh.vertices.push_back(vertex);
  }

  std::size_t left_out = 0;
  for (const aiFace& face : std::span(part.mFaces, part.mNumFaces)) {
    const auto is_usable = [&](unsigned vertex) {
      return vertex < part.mNumVertices && is_sound[vertex];
    };
    if (face.mNumIndices != 3 || !std::all_of(face.mIndices, face.mIndices + 3, is_usable)) {
      ++left_out;
      continue;
    }
    const glm::uvec3 corners = first + glm::make_vec3(face.mIndices);
    mesh.triangles.push_back(mirrored ? glm::uvec3(corners.x, corners.z, corners.y) : corners);
  }
  return left_out;
}

/// For each part, its polygons. Their corners count from the part's first vertex.
std::vector<scene::Cage> read_polygons(const aiScene& source, Polygons wanted, Model& model) {
  std::vector<scene::Cage> cages;
  double quads = 0;
  double all = 0;
  for (const PlacedPart& placed : place_parts(source)) {
    scene::Cage& cage = cages.emplace_back();
    const auto is_sound = [&](unsigned vertex) { return is_finite(placed.position(vertex)); };
    for (const aiFace& face : std::span(placed.part->mFaces, placed.part->mNumFaces)) {
      const std::span corners(face.mIndices, face.mNumIndices);
      if (corners.size() < 3) continue;
      ++all;
      quads += corners.size() == 4 ? 1 : 0;
      if (wanted == Polygons::dropped || !std::ranges::all_of(corners, is_sound)) continue;
      cage.sizes.push_back(corners.size());
      cage.corners.insert(cage.corners.end(), corners.begin(), corners.end());
      if (glm::determinant(glm::dmat3(placed.matrix)) < 0)
        std::reverse(cage.corners.end() - std::ssize(corners), cage.corners.end());
    }
  }
  model.quad_share = quads / std::max(all, 1.0);
  return cages;
}

/// glTF's are linear, and the other formats' are sRGB.
void append_colors(const aiMesh& part, bool are_linear, Model& model) {
  if (!part.HasVertexColors(0)) return;
  model.colors.resize(model.mesh.vertices.size() - part.mNumVertices, glm::vec3(1));
  for (const aiColor4D& given : std::span(part.mColors[0], part.mNumVertices)) {
    glm::vec3& color = model.colors.emplace_back(given.r, given.g, given.b);
    for (int i = 0; i < 3; ++i) {
      color[i] = color[i] > 0 ? std::min(color[i], 1.0F) : 0;
      if (!are_linear) color[i] = scene::from_srgb(color[i]);
    }
  }
}

/// A part without UVs has them all at one point, as have such faces in an OBJ's part.
void inspect_uvs(Model& model) {
  double with = 0;
  double without = 0;
  for (const glm::uvec3& triangle : model.mesh.triangles) {
    const auto vertex = [&](int i) { return model.mesh.vertices[triangle[i]]; };
    const double area =
        glm::length(glm::cross(glm::dvec3(vertex(1).position - vertex(0).position),
                               glm::dvec3(vertex(2).position - vertex(0).position)));
    (vertex(0).uv == vertex(1).uv && vertex(0).uv == vertex(2).uv ? without : with) += area;
  }
  model.has_some_uvs = with > 0;
  model.mesh.has_uvs = with > 1000 * without;
}

/// Returns how many faces were left out.
std::size_t flatten(const aiScene& source, const std::vector<scene::Cage>& cages,
                    ModelMaterials* materials, bool is_gltf, Model& model) {
  const std::vector<PlacedPart> parts = place_parts(source);
  model.mesh.origin = find_origin(parts);
  std::size_t left_out = 0;
  std::map<unsigned, std::size_t> slots;
  for (std::size_t index = 0; const PlacedPart& placed : parts) {
    const scene::Cage& cage = cages.at(index++);
    model.polygons.sizes.insert(model.polygons.sizes.end(), cage.sizes.begin(), cage.sizes.end());
    for (const std::uint32_t corner : cage.corners)
      model.polygons.corners.push_back(model.mesh.vertices.size() + corner);
    left_out += append_part(placed, model.mesh);
    append_colors(*placed.part, is_gltf, model);
    if (!materials || model.mesh.slots.size() == model.mesh.triangles.size()) continue;
    // Materials beyond the limit share the first.
    const bool has_room = model.materials.size() < limits::object_materials;
    const auto [slot, is_new] =
        slots.try_emplace(placed.part->mMaterialIndex, has_room ? model.materials.size() : 0);
    if (is_new && has_room)
      model.materials.push_back(materials->read(slot->first).value_or(scene::Material{}));
    model.mesh.slots.resize(model.mesh.triangles.size(), static_cast<std::uint8_t>(slot->second));
    model.polygons.slots.resize(model.polygons.sizes.size(), model.mesh.slots.back());
  }
  if (!model.colors.empty()) model.colors.resize(model.mesh.vertices.size(), glm::vec3(1));
  return left_out;
}

/// Returns how many faces were left out.
std::size_t read_with_assimp(const fs::path& path, std::string bytes, const Folder& around,
                             bool with_materials, Polygons polygons, Model& model,
                             Warnings& warnings) {
  const std::string name = path.filename().string();
  const std::string extension = extension_of(path);
  const bool is_gltf = extension == ".gltf" || bytes.starts_with("glTF");
  ObjText obj{.origin = glm::dvec3(0)};
  if (extension == ".obj") {
    obj = normalise_obj(decode_text(std::move(bytes)), name, around, warnings);
    bytes = std::move(obj.text);
  } else if (extension == ".ply" || bytes.starts_with("ply")) {
    check_ply(bytes);
  } else if (is_gltf) {
    check_gltf(bytes);
  } else if (extension == ".stl") {
    check_stl(bytes);
  }
  Assimp::Importer importer;
  auto* files = new ModelFiles(path, std::move(bytes), around);
  importer.SetIOHandler(files);  // It takes them over.
  const aiScene* source = importer.ReadFile(name, aiProcess_ValidateDataStructure);
  if (!source && extension == ".blend")
    throw Error("this Blender file cannot be read; export the model from Blender as GLB");
  std::vector<scene::Cage> cages;
  if (source && source->mRootNode) {
    cages = read_polygons(*source, polygons, model);
    source = importer.ApplyPostProcessing(aiProcess_Triangulate);
  }
  if (!source || !source->mRootNode)
    throw Error("damaged, cut off or not a mesh: {}", importer.GetErrorString());

  model.sources = files->paths();
  ModelMaterials materials(*source, extension, name, around, warnings);
  const std::size_t left_out =
      flatten(*source, cages, with_materials ? &materials : nullptr, is_gltf, model);
  model.sources.insert(model.sources.end(), materials.sources().begin(), materials.sources().end());
  model.mesh.origin += obj.origin;
  if (int axis = 1; extension == ".fbx" && source->mMetaData &&
                    source->mMetaData->Get("UpAxis", axis) && axis == 2)
    model.up = scene::UpAxis::z;
  return left_out;
}

/// A format that has only triangles has those for its polygons.
void complete_polygons(Model& model) {
  scene::Cage& cage = model.polygons;
  if (cage.sizes.empty()) {
    cage.sizes.assign(model.mesh.triangles.size(), 3);
    for (const glm::uvec3& triangle : model.mesh.triangles)
      cage.corners.insert(cage.corners.end(), {triangle.x, triangle.y, triangle.z});
    cage.slots = model.mesh.slots;
  }
  if (model.mesh.slots.empty()) cage.slots.clear();
  if (!cage.slots.empty()) cage.slots.resize(cage.sizes.size());
  cage.vertices = model.mesh.vertices;
  cage.has_uvs = model.mesh.has_uvs;
}

}  // namespace

Model read_model(const fs::path& path, const Folder& folder, bool with_materials,
                 Warnings& warnings, Polygons polygons) {
  std::string bytes = read_file(path, limits::asset_file_bytes);
  try {
    Model model{.sources = {path}};
    const std::size_t left_out = extension_of(path) == ".3mf"
                                     ? read_3mf(bytes, path.filename(), model, warnings)
                                     : read_with_assimp(path, std::move(bytes), folder.beside(path),
                                                        with_materials, polygons, model, warnings);
    if (model.mesh.triangles.empty())
      throw Error("no triangles: it has only points or lines, or is cut off");
    if (left_out > 0)
      warnings.push_back(fmt::format("{}: dropped {} points, lines or faces with broken corners",
                                     path.filename().string(), left_out));
    if (!with_materials || std::ranges::none_of(model.materials, &scene::Material::is_models_own))
      model.materials.clear();
    if (model.materials.size() < 2) model.mesh.slots.clear();
    inspect_uvs(model);
    if (polygons == Polygons::kept) complete_polygons(model);
    return model;
  } catch (const Error& error) {
    throw Error("{}: {}", path.string(), error.what());
  }
}

scene::Mesh read_mesh(const fs::path& path, Warnings& warnings) {
  return read_model(path, {path.parent_path(), Folder::anywhere}, false, warnings).mesh;
}

bool is_mesh_extension(const std::string& extension) {
  return !extension.empty() && Assimp::Importer().IsExtensionSupported(extension);
}

}  // namespace burin::formats
