#include "server/import/mesh_import.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "renderer/formats/baked_files.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/scene_file.hpp"
#include "renderer/geometry/creases.hpp"
#include "renderer/scene/base_json.hpp"
#include "renderer/scene/scene_json.hpp"
#include "server/import/loose_maps.hpp"

namespace burin::imports {
namespace {

namespace fs = std::filesystem;

/// A mesh with this share of quads may be a cage.
constexpr double cage_quad_share = 0.5;
constexpr glm::vec3 miss_color{0.9F, 0.02F, 0.02F};

/// Folders from libraries hold working files and metadata too, so the usual formats come first.
std::vector<std::string> mesh_names(const LooseFiles& files) {
  const FileKind kind = first_of(files, FileKind::mesh) ? FileKind::mesh : FileKind::rare_mesh;
  std::vector<std::string> meshes;
  for (const LooseFile& file : files) {
    if (file.kind == kind) meshes.push_back(file.name);
  }
  return meshes;
}

const std::string& require_mesh(const LooseFiles& files, const std::string& name) {
  const auto found = std::ranges::find(files, name, &LooseFile::name);
  if (found == files.end() || (found->kind != FileKind::mesh && found->kind != FileKind::rare_mesh))
    throw Error("there is no mesh {} among the files", name);
  return name;
}

nlohmann::json inspect_mesh(const formats::Model& model, const std::string& name) {
  const std::size_t triangles = model.mesh.triangles.size();
  const bool is_dense = triangles >= limits::dense_triangles;
  const auto [low, high] = scene::bounding_box(model.mesh);

  // STL and 3MF come from CAD programs and go to slicers, which have Z up and count in millimetres.
  const bool is_printed =
      formats::extension_of(name) == ".stl" || formats::extension_of(name) == ".3mf";
  scene::Mesh mesh;
  if (is_printed && !is_dense) mesh.crease_angle = geometry::usual_crease_angle;
  const scene::Object suggested{
      .mesh = std::make_shared<scene::Mesh>(mesh),
      .up = is_printed ? scene::UpAxis::z : model.up,
      .unit = is_printed ? model.unit.value_or(scene::Unit::millimeter) : model.unit};
  return {{"file", name},
          {"triangles", triangles},
          {"quads", model.quad_share},
          {"size", scene::as_json(high - low)},
          {"suggested", scene::base_as_json(suggested)},
          {"offers",
           {{"subdivision", model.quad_share > cage_quad_share && !is_dense}, {"bake", is_dense}}}};
}

/// A scan's colour may lie beside it in an image that it does not name.
void apply_baked_maps(const fs::path& folder, const LooseFiles& files, const std::string& name,
                      scene::Object& object, scene::Scene& scene) {
  if (object.mesh->has_uvs) {
    apply_loose_maps(folder, files, name, false, object, scene);
    return;
  }
  for (const LooseFile& file : files) {
    if (file.kind == FileKind::image)
      scene.warnings.push_back(fmt::format("{} is not used: {} has no UVs", file.name, name));
  }
}

void add_miss_layer(sculpt::Document& document, const scene::HeightMap& misses) {
  sculpt::SculptObject& sculpted = document.objects.front();
  sculpt::Layer layer{
      .id = document.next_id++, .name = "Not held by the base", .values = sculpted.blank_map()};
  layer.paint[scene::overlay::cover] = misses;
  for (int i = 0; i < 3; ++i) {
    layer.paint[scene::overlay::red + i] =
        scene::HeightMap(misses.width(), misses.height(),
                         [&](int x, int y) { return miss_color[i] * misses.at(x, y); });
  }
  document.warnings.push_back(fmt::format(
      "the layer \"{}\" marks the rest in red; remove it once you have seen it", layer.name));
  sculpted.layers.push_back(std::move(layer));
}

}  // namespace

std::string choose_mesh(const LooseFiles& files, const ImportSettings& settings) {
  if (!settings.mesh.empty()) return require_mesh(files, settings.mesh);
  std::vector<std::string> meshes = mesh_names(files);
  if (settings.bake) std::erase(meshes, settings.bake->base);
  if (meshes.size() > 1)
    throw Error("there are several meshes among the files ({}); bring them in one at a time",
                fmt::join(meshes, ", "));
  if (!meshes.empty()) return meshes.front();
  if (const LooseFile* model = first_of(files, FileKind::foreign_model))
    throw Error("{}: {}", model->name,
                formats::foreign_model_refusal(formats::extension_of(model->name)));
  if (const LooseFile* package = first_of(files, FileKind::package))
    throw Error("{} is packed; unpack it, and bring the files that are in it", package->name);
  throw Error(
      "there is no mesh, scene file or archive among the files; add an OBJ, GLB, glTF, FBX, PLY, "
      "STL or 3MF");
}

std::string inspect_files(const fs::path& folder, const LooseFiles& files) {
  const std::vector<std::string> names = mesh_names(files);
  if (names.size() > limits::inspected_meshes)
    throw Error("there are {} meshes among the files; bring them in one at a time", names.size());
  std::vector<nlohmann::json> meshes;
  meshes.reserve(names.size());
  Warnings ignored;
  const formats::ModelOptions options{.with_materials = first_of(files, FileKind::image) != nullptr,
                                      .keeps_vertex_colors = true};
  MappedModel mapped;
  for (const std::string& name : names) {
    const formats::Model model =
        formats::read_model(folder / name, {folder, formats::Folder::inside}, options, ignored);
    meshes.push_back(inspect_mesh(model, name));
    mapped.file = name;
    mapped.materials.insert(mapped.materials.end(), model.materials.begin(), model.materials.end());
    mapped.sources.insert(mapped.sources.end(), model.sources.begin(), model.sources.end());
  }
  std::vector<LooseMap> maps = match_maps(folder, files, mapped, ignored);
  std::ranges::sort(maps, {}, [](const LooseMap& map) { return map.file.name; });
  nlohmann::json images = nlohmann::json::array();
  for (const LooseMap& map : maps)
    images.push_back(
        {{"file", map.file.name},
         {"role", name_of(map.file.role.value_or(MapRole::unused))},
         {"set", map.material.empty() ? nlohmann::json() : nlohmann::json(map.material)}});
  std::ranges::stable_sort(meshes, std::greater(), [](const nlohmann::json& mesh) {
    return mesh["triangles"].get<std::size_t>();
  });
  return dump_json({{"meshes", meshes}, {"images", images}});
}

sculpt::Document import_baked(const fs::path& folder, const LooseFiles& files,
                              const ImportSettings& settings) {
  const ImportSettings::Bake& bake = settings.bake.value();
  const formats::Folder inside(folder, formats::Folder::inside);
  if (!bake.base.empty()) require_mesh(files, bake.base);
  const std::string name = choose_mesh(files, settings);
  nlohmann::json keys = parse_json(settings.base_keys);
  settings.progress("Reading the mesh", 0);
  scene::Scene scene{.name = fs::path(name).stem()};
  formats::Model model =
      formats::read_model(folder / name, inside, {.keeps_vertex_colors = true}, scene.warnings);
  scene.sources = model.sources;
  baking::DenseMesh dense = formats::to_dense_mesh(std::move(model), name);
  apply_baked_maps(folder, files, name, dense.object, scene);
  baking::BakeOptions options{
      .triangles = bake.triangles,
      .resolution = settings.resolution.value_or(baking::default_bake_resolution),
      .progress = settings.progress};
  if (!bake.base.empty()) {
    keys["mesh"] = bake.base;
    options.base = formats::read_base_mesh(keys, inside, scene.warnings);
  }
  baking::Baked baked = baking::bake(dense, options);
  settings.progress("Making the project", 0.92);

  // The map is made for the base's normals, so those must stay.
  keys.erase("crease_angle");
  scene::patch_base(baked.object, JsonReader(keys));
  scene.warnings.insert(scene.warnings.end(), baked.warnings.begin(), baked.warnings.end());
  scene.warnings.push_back(baked.summary());
  scene.objects = {baked.object};
  if (!scene.environment.map) scene::add_default_lighting(scene);
  scene.camera = scene::read_camera(JsonReader(keys)["camera"], scene.subject(), scene.warnings);
  sculpt::Document document = sculpt::make_document(std::move(scene));
  if (baked.error.held_share < 1) add_miss_layer(document, baked.error.misses);
  return document;
}

}  // namespace burin::imports
