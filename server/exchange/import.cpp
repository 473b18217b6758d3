#include "server/exchange/import.hpp"

#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "renderer/examples/shapes.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/maps.hpp"
#include "renderer/formats/scene_file.hpp"
#include "renderer/geometry/resample.hpp"
#include "renderer/geometry/stage.hpp"
#include "server/exchange/loose_files.hpp"
#include "server/store/archive.hpp"

namespace burin::exchange {
namespace {

namespace fs = std::filesystem;
using formats::Folder;
using Files = std::vector<LooseFile>;

const LooseFile* first_with(const Files& files, Role role) {
  const auto found = std::ranges::find(files, role, &LooseFile::role);
  return found == files.end() ? nullptr : &*found;
}

sculpt::Document staged(sculpt::Document document) {
  const geometry::Stage stage(flatten(document), geometry::Method::exact);
  return document;
}

std::string copy_archive(const fs::path& path) {
  const std::string bytes = formats::read_file(path, limits::upload_bytes);
  try {
    const store::ArchiveReader reader(bytes);
    store::ArchiveWriter writer(staged(reader.current()));
    for (const store::Version& version : reader.versions())
      writer.add_version(version, staged(reader.load(version)));
    return std::move(writer).finish();
  } catch (const Error& error) {
    throw Error("{}: {}", path.string(), error.what());
  }
}

void apply_map(scene::Material& material, Role role, const fs::path& path) {
  const formats::MaterialMap map = formats::read_material_map(path, role == Role::color);
  if (role == Role::color) {
    formats::set_map(material, &scene::Material::color_map, map);
    material.color = glm::vec3(1);
    material.cutout = formats::has_holes(*map.image);
  } else {
    formats::set_map(
        material,
        role == Role::roughness ? &scene::Material::roughness_map : &scene::Material::metallic_map,
        map);
    (role == Role::roughness ? material.roughness : material.metallic) = 1;
  }
  material.is_models_own = false;
}

/// One image with a name that tells nothing is taken by its looks.
void guess_lone_image(const fs::path& folder, Files& files, Warnings& warnings) {
  if (std::ranges::count(files, Role::image, &LooseFile::role) != 1) return;
  LooseFile& image = *std::ranges::find(files, Role::image, &LooseFile::role);
  const bool is_grey = !formats::has_colour(
      formats::read_image(formats::udim_files(folder / image.name).begin()->second));
  const Role role = is_grey ? Role::displacement : Role::color;
  if (first_with(files, role)) return;
  image.role = role;
  if (is_grey)
    warnings.push_back(fmt::format("{} is grey, so it is taken as the height map", image.name));
}

scene::Scene read_loose_files(const fs::path& folder, Files files, int resolution) {
  const auto meshes = std::ranges::count(files, Role::mesh, &LooseFile::role);
  if (meshes == 0)
    throw Error(
        "there is no mesh, scene file or archive among the files; add an OBJ, GLB, glTF, FBX, PLY "
        "or STL");
  if (meshes > 1)
    throw Error(
        "there are {} meshes among the files; bring them in one at a time, or with a scene file",
        meshes);
  const std::string mesh = first_with(files, Role::mesh)->name;
  const auto read = [&] {
    const LooseFile* heights = first_with(files, Role::displacement);
    const nlohmann::json displacement = heights ? nlohmann::json{{"map", heights->name}}
                                                : nlohmann::json{{"resolution", resolution}};
    scene::Scene around = formats::scene_around({{"mesh", mesh}, {"displacement", displacement}},
                                                {folder, Folder::inside});
    around.name = fs::path(mesh).stem();
    return around;
  };
  scene::Scene scene = read();

  // The images beside a model that has maps of its own are those maps.
  const auto is_mapped = [](const scene::Material& material) {
    return material.color_map != nullptr;
  };
  if (is_mapped(scene.objects[0].material) ||
      std::ranges::any_of(scene.objects[0].more_materials, is_mapped))
    return scene;
  Warnings guesses;
  guess_lone_image(folder, files, guesses);
  if (!guesses.empty()) scene = read();
  scene.warnings.insert(scene.warnings.end(), guesses.begin(), guesses.end());

  scene::Object& object = scene.objects[0];
  for (const LooseFile& file : files) {
    if (!file.is_image()) continue;
    if (file.role >= Role::unused_map || &file != first_with(files, file.role)) {
      scene.warnings.push_back(fmt::format(
          "{} is not used; Burin takes one map each with height, color, rough or metal in its name",
          file.name));
    } else if (file.role == Role::environment) {
      scene.environment = {.color = glm::vec3(1),
                           .map = std::make_shared<scene::FloatImage>(
                               formats::read_environment_map(folder / file.name))};
      scene.lights.clear();
    } else if (file.role != Role::displacement) {
      apply_map(object.material, file.role, folder / file.name);
      std::ranges::fill(object.more_materials, object.material);
    }
  }
  return scene;
}

/// Its values are cut to 0..1, and fade with its alpha.
scene::HeightMap read_stamp(const fs::path& path) {
  const formats::Raster raster = formats::read_image(path);
  const scene::HeightMap whole(raster.width(), raster.height(), [&](int x, int y) {
    const auto channel = [&](int index) { return raster.get(x, raster.height() - 1 - y, index); };
    const float value =
        channel(0) * (raster.channels() % 2 == 0 ? channel(raster.channels() - 1) : 1);
    return value > 0 ? std::min(value, 1.0F) : 0;
  });
  const int longer = std::max({whole.width(), whole.height(), limits::stamp_side_texels});
  return geometry::resized(whole, glm::max(whole.size() * limits::stamp_side_texels / longer, 1));
}

sculpt::Document read_one_image(const fs::path& folder, const Files& files, Wanted wanted) {
  if (files.size() != 1)
    throw Error("send one image, or the UDIM tiles of one; the upload has {} files", files.size());
  const fs::path path = folder / files[0].name;
  scene::Scene scene{.name = path.stem()};
  scene::Object& object = scene.objects.emplace_back(
      scene::Object{.name = "carrier", .mesh = std::make_shared<scene::Mesh>(examples::plane(1))});
  if (wanted == Wanted::displacement)
    object.displacement =
        formats::read_height_map(path, std::nullopt, std::nullopt, scene.warnings);
  if (wanted == Wanted::color) apply_map(object.material, Role::color, path);
  if (wanted == Wanted::roughness) apply_map(object.material, Role::roughness, path);
  if (wanted == Wanted::metallic) apply_map(object.material, Role::metallic, path);
  if (wanted == Wanted::environment)
    scene.environment.map =
        std::make_shared<scene::FloatImage>(formats::read_environment_map(path));
  sculpt::Document document = sculpt::make_document(std::move(scene));
  if (wanted == Wanted::stamp) document.stamps.emplace(document.name, read_stamp(path));
  return document;
}

}  // namespace

std::string import_folder(const fs::path& folder, Wanted wanted, int resolution) {
  const Files files = sort_files(folder);
  if (wanted != Wanted::scene)
    return store::ArchiveWriter(read_one_image(folder, files, wanted)).finish();
  if (const LooseFile* archive = first_with(files, Role::archive))
    return copy_archive(folder / archive->name);
  if (std::ranges::count(files, Role::scene, &LooseFile::role) > 1)
    throw Error("there are several scene files among the files; send one");
  const LooseFile* scene_file = first_with(files, Role::scene);
  scene::Scene scene = scene_file ? formats::read_scene(folder / scene_file->name, Folder::inside)
                                  : read_loose_files(folder, files, resolution);
  return store::ArchiveWriter(staged(sculpt::make_document(std::move(scene)))).finish();
}

}  // namespace burin::exchange
